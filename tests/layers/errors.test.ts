import { ConfigError, createStore, t, table, text, values } from "setpoint";
import { json } from "setpoint/formats";
import { args } from "setpoint/node";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { doc, failure, load, memory, messages, vars, withWarnings } from "../support/config.js";

const App = table({
  port: t.port({ default: 8080 }),
  db: table({ host: t.string(), pool: t.integer({ default: 4 }) }),
});
const open = (...sources) => createStore(App, { sources });

it("gives all problems in one message that needs no formatting", () => {
  const error = failure(() =>
    open(doc("[db]\npol = 8"), vars({ APP_PORT: "80a" }), args({ argv: [] })),
  );
  expect(error.message).toBe(
    [
      "3 problems in the configuration",
      "",
      "  app.toml:2:1  db.pol is not a setting. Did you mean db.pool?",
      '  env APP_PORT  port: expected a port (0 to 65535), got "80a".',
      "  db.host is required. Set host under [db] in app.toml, APP_DB_HOST, or --db-host.",
    ].join("\n"),
  );
  expect(error.issues).toMatchObject([
    { code: "unknown", path: "db.pol", source: "app.toml", line: 2, column: 1 },
    { code: "invalid", path: "port", source: "env", key: "APP_PORT" },
    { code: "missing", path: "db.host" },
  ]);
  expect(error.name).toBe("ConfigError");
});

it("checks a layer that a higher one shadows", () => {
  expect(
    failure(() => open(doc('port = -1\ndb.host = "a"'), vars({ APP_PORT: "1" }))).issues,
  ).toMatchObject([{ path: "port", line: 1 }]);
});

it.each([
  ["a broken file", [doc("db.host = ")], "syntax"],
  ["a misspelt key", [doc('db.hots = "a"')], "unknown"],
  ["a misspelt table", [doc('bd.host = "a"')], "unknown"],
  ["a key in the wrong table", [doc('host = "a"')], "unknown"],
  ["a misspelt flag", [args({ argv: ["--db-hots", "a"] })], "unknown"],
  ["a table that is not one", [doc("db = 1")], "invalid"],
  ["a document that is a list", [text("[1]", json)], "invalid"],
  ["an invalid value", [doc("db.host = []")], "invalid"],
])("does not also call a value missing for %s", (_name, sources, code) => {
  expect(failure(() => open(...sources)).issues).toMatchObject([{ code }]);
});

it("says where a key belongs", () => {
  expect(messages(() => open(doc('host = "a"')))).toEqual([
    "host is not a setting. Did you mean db.host?",
  ]);
  expect(messages(() => open(memory({ "db.host": "a" }, { byName: true })))).toEqual([
    'db.host is not a setting. Write it as nested tables, not as one key "db.host".',
  ]);
});

it("suggests only the ways that are open", () => {
  const sources = [
    text("{}", json, { name: "app.json", section: "app" }),
    vars({}),
    args({ argv: [] }),
  ];
  const advice = (options) => messages(() => load(t.string(options), ...sources))[0];
  expect(advice({ flag: false, key: "name" })).toBe(
    "x is required. Set app.name in app.json or APP_X.",
  );
  expect(advice({ file: false, env: "NAME", flag: { long: false, short: "n" } })).toBe(
    "x is required. Set NAME or -n.",
  );
  expect(messages(() => load(t.string()))).toEqual([
    "x is required. Give it a default, or a source that sets it.",
  ]);
});

it("lists fifty issues and counts the rest", () => {
  const data = Object.fromEntries(Array.from({ length: 120 }, (_, index) => [`k${index}`, "x"]));
  const error = failure(() => load(t.map(t.integer()), values({ x: data })));
  expect(error.issues).toHaveLength(120);
  expect(error.message.split("\n").slice(-2)).toEqual([
    expect.stringContaining("x.k49"),
    "  … and 70 more.",
  ]);
});

it("keeps control characters and long values out of a message", () => {
  const { message } = failure(() =>
    load(t.map(t.integer()), values({ x: { "\u001b[2J\n": "y".repeat(5000) } })),
  );
  expect(message).toContain("x.\\u001b[2J\\u000a:");
  expect(message.length).toBeLessThan(300);
});

describe("validate", () => {
  const even = (n) => (n % 2 ? "must be even" : undefined);

  it("runs on the merged value, and is placed at the layer that gave it", () => {
    expect(load(t.integer({ validate: even }), doc("x = 1"), vars({ APP_X: "2" }))).toBe(2);
    expect(failure(() => load(t.integer({ validate: even }), doc("\nx = 1"))).issues).toMatchObject(
      [{ message: "x: must be even.", line: 2 }],
    );
  });

  it("does not judge a table in which a value is already wrong", () => {
    const validate = vi.fn(() => "never right");
    const ruled = table({ n: t.integer({ validate: even }) }, { validate });
    for (const content of ["x.n = 1", 'x.n = "a"', ""])
      expect(messages(() => load(ruled, doc(content)))).toHaveLength(1);
    expect(validate).not.toHaveBeenCalled();
    expect(failure(() => load(ruled, doc("\n[x]\nn = 2"))).issues).toMatchObject([
      { path: "x", line: 2 },
    ]);
  });
});

describe("policies", () => {
  const Old = table({
    a: t.integer({ default: 0, deprecated: { reason: "use b", since: "2.0" } }),
  });

  it("lets a source's unknownKeys override the store's", () => {
    const sources = [doc("x = 1"), doc("y = 1", { unknownKeys: "ignore" })];
    expect(withWarnings(Old, { sources, unknownKeys: "warn" }).warnings).toMatchObject([
      { code: "unknown", path: "x" },
    ]);
  });

  it("warns of a deprecated field that a source sets, or refuses it", () => {
    const sources = [doc("a = 1")];
    expect(withWarnings(Old, {}).warnings).toEqual([]);
    expect(withWarnings(Old, { sources }).warnings).toMatchObject([
      { code: "deprecated", message: "a is deprecated since 2.0: use b." },
    ]);
    expect(() => createStore(Old, { sources, deprecated: "error" })).toThrow(ConfigError);
  });

  it("sends warnings to the console by default", () => {
    const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
    onTestFinished(() => warn.mockRestore());
    createStore(Old, { sources: [doc("a = 1")] });
    expect(warn.mock.calls).toEqual([[expect.stringContaining("app.toml:1:1  a is deprecated")]]);
  });

  it("refuses file: false in files alone", () => {
    const closed = table({ n: t.integer() }, { file: false });
    expect(messages(() => load(closed, doc("x.n = 1")))).toEqual([
      "x cannot be set in a file. Remove it here, and use a variable or flag.",
    ]);
    expect(load(closed, vars({ APP_X_N: "1" }))).toEqual({ n: 1 });
  });

  it("refuses a document past maxBytes", () => {
    expect(
      failure(() => load(t.string(), doc('x = "ééé"', { maxBytes: 10 }))).issues,
    ).toMatchObject([{ code: "limit" }]);
  });

  it("reports what a user's own format throws", () => {
    const format = {
      parse: () => {
        throw Object.assign(new Error("bad token"), { line: 3 });
      },
    };
    expect(failure(() => load(t.string(), text("", format))).issues).toMatchObject([
      { code: "syntax", line: 3, message: expect.stringContaining("bad token") },
    ]);
  });
});
