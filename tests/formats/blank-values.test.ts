import { createStore, t, table, text } from "setpoint";
import { ini, json, yaml } from "setpoint/formats";
import { file } from "setpoint/node";
import { describe, expect, test } from "vitest";
import { doc, load, messages, storeOf } from "../support/config.js";
import { tempFolder } from "../support/files.js";

describe.each([
  ["yaml", yaml, "x:\n", "x: 5\n"],
  ["ini", ini, "x =\n", "x = 5\n"],
])("a blank value in %s", (ending, format, blank, filled) => {
  test.each([
    [t.integer({ default: 1 }), 1],
    [t.boolean({ default: true }), true],
    [t.duration({ default: "1s" }), 1000],
    [t.enum(["a", "b"], { default: "b" }), "b"],
    [table({ a: t.port({ default: 1 }) }), { a: 1 }],
  ])("leaves the default (%#)", (field, value) => {
    expect(load(field, text(blank, format))).toEqual(value);
  });

  test("leaves a lower source's value, and is not its origin", () => {
    const config = storeOf(t.integer(), doc("x = 2"), text(blank, format));
    expect(config.explain("x")).toMatchObject({ value: 2, source: "app.toml", shadowed: [] });
  });

  test("is missing if it is required", () => {
    expect(messages(() => load(t.port(), text(blank, format)))[0]).toMatch(/^x is required/);
  });

  test("is an empty list", () => {
    expect(load(t.list(t.port(), { default: [1] }), text(blank, format))).toEqual([]);
  });

  test("is filled in by a save", async () => {
    const folder = tempFolder({ [`a.${ending}`]: blank });
    const source = file(folder.path(`a.${ending}`), { writable: true });
    const config = storeOf(t.integer({ default: 1 }), source);
    config.set("x", 5);
    await config.save();
    expect(folder.read(`a.${ending}`)).toBe(filled);
  });
});

test("a blank clears an optional in YAML, and is a string in INI", () => {
  expect(load(t.optional(t.integer()), doc("x = 2"), text("x:", yaml))).toBeUndefined();
  expect(load(t.optional(t.integer()), doc("x = 2"), text("x =", ini))).toBe(2);
  expect(load(t.string(), doc('x = "a"'), text("x =", ini))).toBe("");
  expect(load(t.string(), doc('x = "a"'), text("x:", yaml))).toBe("a");
});

test("a member of an item may be blank", () => {
  const field = t.list(table({ port: t.port({ default: 80 }) }));
  expect(load(field, text("x:\n  - port:\n", yaml))).toEqual([{ port: 80 }]);
});

test.each([
  [t.integer({ default: 1 }), text("x: null", yaml)],
  [t.integer({ default: 1 }), text('x: ""', yaml)],
  [t.integer({ default: 1 }), text('{"x": null}', json)],
  [t.list(t.integer()), text("x:\n  -\n", yaml)],
])("a null that is spelt out, and a blank item of a list, are errors (%#)", (field, source) => {
  expect(messages(() => load(field, source))[0]).toMatch(/expected/);
});

test("a save puts a table or map in the place of a blank in INI", async () => {
  const folder = tempFolder({ "a.ini": "db =\nlimits =\n" });
  const App = table({
    db: table({ pool: t.integer({ default: 1 }) }),
    limits: t.map(t.integer(), { default: {} }),
  });
  const open = () =>
    createStore(App, { sources: [file(folder.path("a.ini"), { writable: true })] });
  const config = open();
  config.set("db.pool", 2);
  config.set("limits", { eu: 1 });
  await config.save();
  expect(open().value).toEqual({ db: { pool: 2 }, limits: { eu: 1 } });
});
