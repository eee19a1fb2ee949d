import { homedir } from "node:os";
import { createStore, t, table } from "setpoint";
import { toml } from "setpoint/formats";
import { file } from "setpoint/node";
import { runCli, toExample } from "setpoint/tools";
import { describe, expect, test } from "vitest";
import { ENDINGS, tempFolder } from "../support/files.js";

/** Saves changes to a file, checks that they load back, and gives its text. */
async function saved(name, content, fields, change, options = {}) {
  const folder = tempFolder({ [name]: content });
  const sources = [file(folder.path(name), { writable: true, allowSecrets: true, ...options })];
  const config = createStore(table(fields), { sources });
  change(config, folder);
  const wanted = config.value;
  await config.save();
  expect(createStore(table(fields), { sources }).value).toEqual(wanted);
  return folder.read(name);
}

/** A document with one key whose value is this text. */
const TEXT = {
  toml: (text) => `x = "${text}"\n`,
  json: (text) => `{"x": "${text}"}`,
  json5: (text) => `{x: '${text}'}`,
  yaml: (text) => `x: "${text}"\n`,
  ini: (text) => `x = "${text}"\n`,
  env: (text) => `X='${text}'\n`,
};

const words = t.list(t.string());
const mode = t.enum(["readOnly", "readWrite"]);

describe.each(ENDINGS)("in a .%s file", (ending) => {
  test.each([
    ["On", "Off", t.boolean(), false],
    ["0", "1", t.boolean(), true],
    ["YES", "NO", t.optional(t.boolean()), false],
    ["a,b", "a,b,c", words, ["a", "b", "c"]],
    ["1s, 2s", "1s, 2s, 60s", t.list(t.duration()), [1000, 2000, 60_000]],
    ["1Gi", "2Gi", t.bytes(), 2 ** 31],
    ["1Gi", "512Mi", t.bytes(), 2 ** 29],
    ["10 MB", "2000 MB", t.bytes(), 2e9],
    ["1.5gb", "2.25gb", t.bytes(), 2.25e9],
    ["512", "2048", t.bytes(), 2048],
    ["1Gi", "1KB", t.bytes(), 1000],
    ["60s", "7200s", t.duration(), "2h"],
    ["1 hour", "2 hours", t.duration(), "2h"],
    ["2 hours", "1 hour", t.duration(), "1h"],
    ["1h", "1h30m", t.duration(), "90m"],
    ["PT5S", "P1DT2H", t.duration(), "26h"],
    ["0x1F", "0xFF", t.integer(), 255],
    ["0644", "0755", t.integer(), 755],
    ["10_000", "1_234_567", t.integer(), 1_234_567],
    ["8080", "80", t.port(), 80],
    ["0xff", "0x10000000000000000", t.bigint(), 2n ** 64n],
    ["READ_ONLY", "READ_WRITE", mode, "readWrite"],
    ["/var/a", "~/b", t.path(), "~/b"],
    ["~/a", "~/b/c", t.path(), `${homedir()}/b/c`],
    ["~/a", "/etc/b", t.path(), "/etc/b"],
    ["On", "Off", t.secret(t.boolean()), false],
  ])("%s becomes %s", async (old, expected, x, value) => {
    const text = await saved(`a.${ending}`, TEXT[ending](old), { x }, (c) => c.set("x", value));
    expect(text).toBe(TEXT[ending](expected));
  });

  test.each([
    ["logs", "b/c", "b/c"],
    ["./logs", "b", "./b"],
    ["logs", "~b", "./~b"],
    ["../logs", "../b", "../b"],
  ])("the relative path %s stays relative for %s", async (old, to, expected) => {
    const set = (config, folder) => config.set("x", folder.path(to));
    const text = await saved(`a.${ending}`, TEXT[ending](old), { x: t.path() }, set);
    expect(text).toBe(TEXT[ending](expected));
  });

  test.each([[["a", "b,c"]], [["a", " b"]], [["a", ""]], [['"a"']], [[]]])(
    "a comma list becomes a real one for %j",
    async (items) => {
      const set = (config) => config.set("x", items);
      expect(await saved(`a.${ending}`, TEXT[ending]("a,b"), { x: words }, set)).toMatch(
        /\[|^ {2}- /m,
      );
    },
  );
});

describe("with no quotes", () => {
  test.each([
    ["a.ini", "x = On\n", t.boolean(), false, "x = Off\n"],
    [".env", "X=0\n", t.boolean(), true, "X=1\n"],
    [".env", "X=a,b\n", words, ["a", "b", "c"], "X=a,b,c\n"],
    [".env", "X=a\n", words, ["a", "b"], "X=a,b\n"],
    ["a.toml", 'x = "a"\n', words, ["a", "b"], 'x = ["a", "b"]\n'],
    ["a.toml", "x = 1 # on\n", t.boolean(), false, "x = 0 # on\n"],
    ["a.toml", "x = 0o644\n", t.integer(), 0o600, "x = 0o600\n"],
    ["a.toml", "x = 0x1F\n", t.integer(), -1, "x = -1\n"],
    ["a.toml", "x = [0x0A]\n", t.list(t.integer()), [10, 11], "x = [0x0A, 0x0B]\n"],
    ["a.toml", "x = 1024\n", t.bytes(), "1MiB", "x = 1048576\n"],
    ["a.json5", "{x: 0xff}", t.integer(), 16, "{x: 0x10}"],
    ["a.yaml", "x: True\r\n", t.boolean(), false, "x: False\r\n"],
    ["a.yaml", "x: yes # why\n", t.boolean(), false, "x: no # why\n"],
    ["a.yaml", "x: 1Gi\n", t.bytes(), 2 ** 31, "x: 2Gi\n"],
  ])("%s: %j", async (name, content, x, value, expected) => {
    expect(await saved(name, content, { x }, (config) => config.set("x", value))).toBe(expected);
  });
});

describe("a new value follows", () => {
  const pair = (field) => ({ a: field, b: t.optional(field) });

  test.each([
    ["a.ini", "a = On\n", t.boolean(), false, "b = Off\n"],
    ["a.yaml", "a: yes\n", t.boolean(), false, "b: no\n"],
    [".env", "A=x,y\n", words, ["p", "q"], "B=p,q\n"],
    ["a.yaml", "a: 1Gi\n", t.bytes(), 2 ** 28, "b: 256Mi\n"],
    ["a.ini", "a = 500ms\n", t.duration(), "2s", "b = 2000ms\n"],
    ["a.ini", "a = 500ms\n", t.duration(), "1d", "b = 1d\n"],
    ["a.toml", "a = 0o644\n", t.integer(), 80, "b = 80\n"],
  ])("its neighbour in %s: %j", async (name, content, field, value, added) => {
    const text = await saved(name, content, pair(field), (config) => config.set("b", value));
    expect(text).toBe(content + added);
  });

  test("the other items", async () => {
    const x = t.map(table({ on: t.boolean(), mask: t.integer() }));
    const add = (config) => config.set("x", { ...config.value.x, b: { on: false, mask: 255 } });
    const content = '[x.a]\non = "yes"\nmask = 0x0F\n';
    expect(await saved("a.toml", content, { x }, add)).toBe(
      `${content}\n[x.b]\non = "no"\nmask = 0xFF\n`,
    );
  });
});

test("the command line keeps the manner too", async () => {
  const folder = tempFolder({ "a.ini": "on = Yes\ndir = /a\n" });
  const sources = [file(folder.path("a.ini"), { writable: true })];
  const app = { table: table({ on: t.boolean(), dir: t.path() }), sources };
  expect(await runCli(app, ["set", "on", "false", "dir", "~/b"])).toBe(0);
  expect(folder.read("a.ini")).toMatch(/^on = No\ndir = "?~\/b"?\n$/);
});

describe("keys in capitals", () => {
  const level = t.enum(["info", "veryLoud"], { default: "info" });
  const server = table({ httpPort: t.port(), certFile: t.string({ default: "" }), level });
  const fields = { server, accessLog: table({ rootPath: t.string({ default: "" }) }) };

  test("are followed by new keys, but not by sections or values", async () => {
    const text = await saved("a.ini", "[server]\nHTTP_PORT = 80\n", fields, (config) => {
      config.set("server", { httpPort: 80, certFile: "c", level: "veryLoud" });
      config.set("accessLog.rootPath", "r");
    });
    expect(text).toBe(
      "[server]\nHTTP_PORT = 80\nCERT_FILE = c\nLEVEL = veryLoud\n\n[accessLog]\nROOT_PATH = r\n",
    );
  });

  test("can be asked for", async () => {
    const set = (config) => config.set("logLevel", "veryLoud");
    const options = { keyCase: "constant" };
    expect(await saved("a.toml", "", { logLevel: level }, set, options)).toBe(
      'LOG_LEVEL = "VERY_LOUD"\n',
    );
    expect(toExample(table({ logLevel: level }), toml, options)).toContain("LOG_LEVEL");
  });
});
