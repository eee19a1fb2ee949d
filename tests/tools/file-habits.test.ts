import { t, table } from "setpoint";
import { file } from "setpoint/node";
import { expect, test } from "vitest";
import { tempFolder } from "../support/files.js";
import { cli } from "./support.js";

const App = table({
  editor: table({ size: t.integer({ default: 4 }), font: t.string({ default: "" }) }),
  hosts: t.map(table({ tls: table({ on: t.boolean() }) }), { default: {} }),
  camel: t.integer({ key: "fooBar", default: 0 }),
  kebab: t.integer({ key: "foo-bar", default: 0 }),
});

async function run(content, words) {
  const folder = tempFolder({ "a.yaml": content });
  const sources = [file(folder.path("a.yaml"), { writable: true })];
  const { code, out } = await cli({ table: App, sources }, words);
  expect(code).toBe(0);
  return { out, content: folder.read("a.yaml") };
}

test.each([
  ["editor.size: 2\n", "set editor.size 3 editor.font a", "editor.size: 3\neditor.font: a\n"],
  ["editor.size: 2\neditor.font: a\n", "unset editor.size", "editor.font: a\n"],
  ["editor.szie: 2\neditor.font: a\n", "unset editor.szie", "editor.font: a\n"],
  ["hosts.a.tls.on: true\n", "set hosts.a.tls.on false", "hosts.a.tls.on: false\n"],
  ["editor:\n  size:\n", "set editor.size 3", "editor:\n  size: 3\n"],
  ["foo-bar: 1\n", "set fooBar 2", "foo-bar: 1\nfooBar: 2\n"],
  ["fooBar: 2\nfoo-bar: 1\n", "unset foo-bar", "fooBar: 2\n"],
])("in %j, %s", async (before, words, after) => {
  expect((await run(before, words)).content).toBe(after);
});

test("explain finds a dotted key inside an entry", async () => {
  const { out } = await run("hosts:\n  a:\n    tls.on: true\n", "explain hosts.a.tls.on");
  expect(out).toContain("a.yaml:3");
});
