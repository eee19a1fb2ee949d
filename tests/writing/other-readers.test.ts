import { execFileSync } from "node:child_process";
import { t, table } from "setpoint";
import { dotenv, ini } from "setpoint/formats";
import { file } from "setpoint/node";
import { expect, test } from "vitest";
import { storeOf } from "../support/config.js";
import { rejection, tempFolder } from "../support/files.js";

const words = t.list(t.string());

function open(name, content, field) {
  const folder = tempFolder({ [name]: content });
  const config = storeOf(field, file(folder.path(name), { writable: true }));
  return { config, read: () => folder.read(name) };
}

test("a quote that another line leaves open does not let a saved value run", () => {
  const text = dotenv.edit("B=it's\nA=x\n", [{ path: ["A"], value: "; echo RAN #" }]);
  const printed = execFileSync("sh", ["-c", `${text}printf '%s|%s' "$A" "$B"`]);
  expect(printed.toString()).toBe("; echo RAN #|it's");
});

test.each([
  [".env", "X=a,b\n", words, ["a", "O'Brien"], `X='["a", "O\\u0027Brien"]'\n`],
  ["a.yaml", "x: 007\n", t.integer(), 10, "x: 10\n"],
  ["a.ini", "x = http://a/#b\n", t.string(), "a;b", 'x = "a;b"\n'],
])(
  "the old manner gives way in %s where others would misread it",
  async (name, content, field, value, text) => {
    const { config, read } = open(name, content, field);
    config.set("x", value);
    await config.save();
    expect(read()).toBe(text);
  },
);

test("a repeated key is no list where another variant has text for it", () => {
  const variants = { a: table({ after: words }), b: table({ after: t.string() }) };
  const { config } = open("a.ini", "[x]\nkind=b\nafter=a\nafter=b\n", t.union("kind", variants));
  expect(config.value.x.after).toBe("b");
});

test("a new list has a line an item where its neighbour has", async () => {
  const content = '[x "a"]\n\tfetch = p\n\tfetch = q\n';
  const { config, read } = open("a.ini", content, t.map(table({ fetch: words })));
  config.set("x", { ...config.value.x, b: { fetch: ["m", "n"] } });
  await config.save();
  const args = ["config", "--file", "-", "--get-all", "x.b.fetch"];
  expect(execFileSync("git", args, { input: read() }).toString()).toBe("m\nn\n");

  config.set("x", { ...config.value.x, 'c"d': { fetch: ["m"] } });
  expect((await rejection(config.save())).message).toContain("git would misread");
  expect(ini.parse(read()).x).not.toHaveProperty(['c"d']);
});
