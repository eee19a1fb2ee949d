import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parse } from "ini";
import { createStore, t, table } from "setpoint";
import { ini } from "setpoint/formats";
import { file } from "setpoint/node";
import { expect, onTestFinished, test } from "vitest";

const git = (input: string, key: string) =>
  execFileSync("git", ["config", "--file", "-", "--get", key], { input, encoding: "utf8" }).slice(
    0,
    -1,
  );
const set = (text: string, path: string[], value: unknown) =>
  ini.edit?.(text, [{ path, value }]) ?? "";

test.each(["a;b", "a #b", "a#b", "it's; so", " a "])(
  "git and the ini package read %j whole",
  (value) => {
    const text = set("[s]\nk = x\n", ["s", "k"], value);
    expect([git(text, "s.k"), parse(text).s.k]).toEqual([value, value]);
  },
);

test.each([
  ["a;b", "a", "a"],
  ["a #b", "a", "a"],
  ["'a;b'", "'a", "a;b"],
  ['"a\\tb"', "a\tb", "a\tb"],
])("other readers take %s as the manual says", (typed, byGit, byIni) => {
  const text = `[s]\nk = ${typed}\n`;
  expect([git(text, "s.k"), parse(text).s.k]).toEqual([byGit, byIni]);
});

test("a bare value with semicolons stays bare", () => {
  expect(set("k=a;b;\n", ["k"], "a;c;")).toBe("k=a;c;\n");
});

test("a new section is written like its neighbour", () => {
  const before = '[remote "a"]\n\turl = x\n';
  const text = set(before, ["remote", "c.d", "url"], "y");
  expect(text).toBe(`${before}\n[remote "c.d"]\n\turl = y\n`);
  expect(git(text, "remote.c.d.url")).toBe("y");
});

const unit = (lines: string) => `[Unit]\n${lines}Name=x\n`;

test.each([
  [["a", "b", "c"], "After=a\nAfter=b\nAfter=c\n"],
  [["z", "b"], "After=z\nAfter=b\n"],
  [["b"], "After=b\n"],
  [["p,q"], undefined],
  [[], undefined],
])("a repeated key is saved as %j", async (after, lines) => {
  const directory = mkdtempSync(join(tmpdir(), "setpoint-"));
  onTestFinished(() => rmSync(directory, { recursive: true }));
  const path = join(directory, "app.ini");
  writeFileSync(path, unit("After=a\nAfter=b\n"));
  const settings = table({ unit: table({ after: t.list(t.string()), name: t.string() }) });
  const open = () => createStore(settings, { sources: [file(path, { writable: true })] });
  const config = open();
  expect(config.get("unit.after")).toEqual(["a", "b"]);
  config.set("unit.after", after);
  await config.save();
  if (lines) expect(readFileSync(path, "utf8")).toBe(unit(lines));
  expect(open().get("unit.after")).toEqual(after);
});

test("the last line wins with no table, and where it is a JSON array", () => {
  expect(ini.parse("k=a\nk=b\n")).toEqual({ k: "b" });
  expect(ini.parse('k=a\nk=["b"]\n', { warn() {}, isList: () => true })).toEqual({ k: '["b"]' });
});

test("a repeated key is a list in a map's entry too, and only for a list field", () => {
  const directory = mkdtempSync(join(tmpdir(), "setpoint-"));
  onTestFinished(() => rmSync(directory, { recursive: true }));
  const path = join(directory, "app.ini");
  writeFileSync(path, '[remote "a"]\nfetch = x\nurl = 1\nfetch = y\nurl = 2\n');
  const remote = t.map(table({ fetch: t.list(t.string()), url: t.string() }));
  const config = createStore(table({ remote }), { sources: [file(path)] });
  expect(config.get("remote")).toEqual({ a: { fetch: ["x", "y"], url: "2" } });
});
