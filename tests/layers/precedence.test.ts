import { createStore, t, table, text, values } from "setpoint";
import { ini } from "setpoint/formats";
import { args } from "setpoint/node";
import { describe, expect, it } from "vitest";
import { doc, failure, load, messages, storeOf, vars, withWarnings } from "../support/config.js";

const layers = (...data) => data.map((x, index) => values({ x }, { name: `layer${index}` }));

describe("explain", () => {
  const App = table({
    db: table({ maxIdle: t.integer({ default: 1 }), host: t.optional(t.string()) }),
  });

  it("lists every layer from high to low, as each spells it", () => {
    const sources = [
      doc("[db]\nmax_idle = 2"),
      vars({ APP_DB__MAX_IDLE: "3" }),
      args({ argv: ["--db.maxIdle=4"] }),
    ];
    const config = createStore(App, { sources });
    const lower = [
      { value: 3, source: "env", key: "APP_DB__MAX_IDLE" },
      { value: 2, source: "app.toml", key: "db.max_idle", line: 2 },
      { value: 1, source: "default" },
    ];
    const flag = { value: 4, source: "args", key: "--db.maxIdle" };
    expect(config.explain("db.maxIdle")).toEqual({ ...flag, shadowed: lower });
    config.set("db.maxIdle", 5);
    expect(config.entries.db.maxIdle.explain()).toEqual({
      value: 5,
      source: "override",
      shadowed: [flag, ...lower],
    });
    expect(config.explain("db.host")).toEqual({
      value: undefined,
      source: "default",
      shadowed: [],
    });
  });

  it("explains a table by the highest layer that has a hand in it", () => {
    const config = createStore(App, { sources: [doc('[db]\nhost = "a"')] });
    expect(config.explain("db")).toMatchObject({
      value: { host: "a", maxIdle: 1 },
      source: "app.toml",
      line: 1,
    });
  });

  it("names the layer that keep has kept", () => {
    expect(storeOf(t.integer({ combine: "keep" }), ...layers(1, 2)).explain("x")).toMatchObject({
      value: 1,
      source: "layer0",
      shadowed: [{ value: 2, source: "layer1" }],
    });
  });
});

describe("combine", () => {
  const pair = table({ a: t.integer({ default: 0 }), b: t.integer({ default: 0 }) });
  const sum = (lower, higher) => lower + higher;

  it.each([
    ["a list is replaced", t.list(t.integer()), [[1], [2]], [2]],
    [
      "a merged list appends",
      t.list(t.integer(), { combine: "merge", default: [0] }),
      [[1], [2]],
      [1, 2],
    ],
    [
      "an optional list too",
      t.optional(t.list(t.integer()), { combine: "merge" }),
      [[1], [2]],
      [1, 2],
    ],
    ["a map merges deeply", t.map(pair), [{ k: { a: 1 } }, { k: { b: 2 } }], { k: { a: 1, b: 2 } }],
    [
      "a map may be replaced",
      t.map(t.integer(), { combine: "replace" }),
      [{ a: 1 }, { b: 2 }],
      { b: 2 },
    ],
    [
      "a function gets values",
      t.duration({ default: "1h", combine: sum }),
      ["1s", "2s", "3s"],
      6000,
    ],
    ["a table merges", pair, [{ a: 1 }, { b: 2 }], { a: 1, b: 2 }],
    [
      "a table may be replaced",
      pair.with({ combine: "replace" }),
      [{ a: 1 }, { b: 2 }],
      { a: 0, b: 2 },
    ],
    ["a table may be kept", pair.with({ combine: "keep" }), [{ a: 1 }, { b: 2 }], { a: 1, b: 0 }],
    [
      "a table may have a function",
      pair.with({ combine: (low, high) => ({ a: low.a + high.a }) }),
      [{ a: 1 }, { a: 2 }],
      { a: 3, b: 0 },
    ],
    [
      "unknown data may merge",
      t.unknown({ combine: "merge" }),
      [{ a: [1], b: 1 }, { a: [2] }],
      { a: [1, 2], b: 1 },
    ],
  ])("%s", (_name, field, data, value) => {
    expect(load(field, ...layers(...data))).toEqual(value);
  });

  it("checks what a function returns, and does not apply to an override", () => {
    expect(() => load(t.port({ combine: sum }), ...layers(60000, 60000))).toThrow(
      "expected a port",
    );
    const config = storeOf(t.list(t.integer(), { combine: "merge" }), ...layers([1]));
    config.set("x", [2]);
    expect(config.get("x")).toEqual([2]);
  });
});

describe("keys", () => {
  const App = table({
    maxIdle: t.integer({ default: 0, aliases: ["idle", ["legacy", "idle"]] }),
    model: t.integer({ default: 0, key: ["Planes", "model_id"] }),
  });
  const read = (content, options) => createStore(App, { sources: [doc(content, options)] }).value;

  it.each(["maxIdle", "max_idle", "max-idle", "MaxIdle", "MAXIDLE", "idle", "legacy.idle"])(
    "reads %s",
    (key) => {
      expect(read(`"$schema" = "x"\n${key} = 1`).maxIdle).toBe(1);
    },
  );

  it("reads a path as a key", () => {
    expect(read("[planes]\nmodelId = 7").model).toBe(7);
    expect(() => read("model = 7")).toThrow("model is not a setting. Did you mean Planes?");
    expect(() => read("Planes = 7")).toThrow("Planes must be a table");
  });

  it("refuses one setting in two spellings, but for text formats", () => {
    expect(failure(() => read("maxIdle = 1\nmax_idle = 2")).issues).toMatchObject([
      {
        line: 2,
        message: "maxIdle is given twice, as maxIdle on line 1 and as max_idle. Remove one.",
      },
    ]);
    const { config, warnings } = withWarnings(App, {
      sources: [text("maxIdle = 1\nmax_idle = 2", ini)],
    });
    expect([config.get("maxIdle"), warnings.length]).toEqual([2, 1]);
  });

  it("reads a section, and says when it is not there", () => {
    const content = "other = 1\n[tool.myapp]\nidle = 3";
    expect(read(content, { section: "tool.myapp" }).maxIdle).toBe(3);
    expect(messages(() => read(content, { section: "tool.myap" }))).toEqual([
      "There is no section tool.myap. Did you mean myapp?",
    ]);
    expect(read(content, { section: ["tool", "x"], optional: true }).maxIdle).toBe(0);
  });

  it("mounts a source at a table or an entry", () => {
    const Outer = table({ inner: App, tags: t.map(t.integer()) });
    const sources = [
      doc("idle = 1", { mountAt: "inner" }),
      vars({ APP_MODEL: "2" }, { mountAt: "inner" }),
      doc("a = 3", { mountAt: "tags" }),
    ];
    expect(createStore(Outer, { sources }).value).toEqual({
      inner: { maxIdle: 1, model: 2 },
      tags: { a: 3 },
    });
  });

  it("sets nothing for undefined, so a flag parser's result can go in", () => {
    const sources = [doc("idle = 1"), values({ maxIdle: undefined, help: undefined, model: "5" })];
    expect(createStore(App, { sources }).value).toEqual({ maxIdle: 1, model: 5 });
  });
});

it("does not call combine with an optional that is cleared", () => {
  const field = t.optional(t.string(), { combine: (lower, higher) => `${lower}:${higher}` });
  expect(load(field, ...layers("a", "b"))).toBe("a:b");
  expect(load(field, ...layers("a", null))).toBeUndefined();
  expect(load(field, ...layers("a", null, "c"))).toBe("c");
});

it("applies the options of the tables around a mount", () => {
  const app = (options) => table({ a: table({ db: table({ pool: t.integer() }) }, options) });
  const sources = [doc("pool = '1'", { mountAt: "a.db" })];
  const { config, warnings } = withWarnings(app({ deprecated: "Use b" }), { sources });
  expect(config.explain("a.db.pool")).toMatchObject({ value: 1, key: "pool", line: 1 });
  expect(warnings).toMatchObject([{ source: "app.toml", message: "a is deprecated: Use b." }]);
  expect(messages(() => createStore(app({ coerce: false }), { sources }))).toEqual([
    'a.db.pool: expected an integer, got "1".',
  ]);
});
