import { createStore, t, table, text } from "setpoint";
import { json } from "setpoint/formats";
import { file } from "setpoint/node";
import { expect, test } from "vitest";
import { messages } from "../support/config.js";
import { tempFolder } from "../support/files.js";

const Pair = table({
  camel: t.integer({ key: "fooBar", default: 0 }),
  kebab: t.integer({ key: "foo-bar", default: 0 }),
  lower: t.integer({ key: "foobar", default: 0 }),
});
const read = (content) => createStore(Pair, { sources: [text(content, json)] }).value;

test("exact keys that differ only in case style each set their own field", () => {
  expect(read('{"foo-bar": 2, "fooBar": 1, "foobar": 3}')).toEqual({
    camel: 1,
    kebab: 2,
    lower: 3,
  });
  expect(messages(() => read('{"foo_bar": 1}'))[0]).toMatch(/^foo_bar is not a setting. Did you/);
});

test("a save touches only the field's own key, in a table or an item", async () => {
  const data = { top: { "foo-bar": 2, foobar: 3 }, items: [{ "foo-bar": 2 }] };
  const folder = tempFolder({ "a.json": JSON.stringify(data) });
  const config = createStore(table({ top: Pair, items: t.list(Pair) }), {
    sources: [file(folder.path("a.json"), { writable: true })],
  });
  config.modify(({ top, items }) => {
    top.camel = 1;
    items[0].camel = 1;
  });
  config.unset("top.lower");
  await config.save();
  const both = { "foo-bar": 2, fooBar: 1 };
  expect(JSON.parse(folder.read("a.json"))).toEqual({ top: both, items: [both] });
});

test("both keys must be declared, and differ", () => {
  expect(() => table({ fooBar: t.port(), b: t.port({ key: "foo-bar" }) })).toThrow(/its exact one/);
  const [a, b] = [t.port({ key: "fooBar" }), t.port({ key: "foo-bar" })];
  expect(() => table({ a, b, c: b })).toThrow(/b and c both read/);
  expect(() => table({ a, b, c: t.port({ aliases: ["FOO_BAR"] }) })).toThrow(/both read/);
});
