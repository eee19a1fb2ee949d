import { createStore, t, table, values } from "setpoint";
import { describe, expect, it, vi } from "vitest";
import { doc, load, vars } from "../support/config.js";

const Database = table({
  host: t.string(),
  port: t.port({ default: 5432 }),
  pool: table({ min: t.integer({ default: 0 }), max: t.integer({ default: 4 }) }),
});

describe("a library's table", () => {
  it("mounts twice, each with the app's own defaults", () => {
    const App = table({
      main: Database.with({ default: { host: "a", pool: { max: 9 } } }),
      replica: Database.with({ default: { host: "b" } }).with({ default: { port: 1 } }),
    });
    const config = createStore(App, {
      sources: [doc("main.pool.min = 2"), vars({ APP_REPLICA_POOL_MAX: "7" })],
    });
    expect(config.value).toEqual({
      main: { host: "a", port: 5432, pool: { min: 2, max: 9 } },
      replica: { host: "b", port: 1, pool: { min: 0, max: 7 } },
    });
    expect(() => createStore(Database)).toThrow("host is required");
  });

  it("takes its defaults from a function, called once a store", () => {
    const defaults = vi.fn(() => ({ host: "h", pool: { min: 1 } }));
    expect(load(Database.with({ default: defaults }))).toEqual({
      host: "h",
      port: 5432,
      pool: { min: 1, max: 4 },
    });
    expect(defaults.mock.calls).toEqual([[]]);
  });
});

it("copies a field with other options, and leaves the original", () => {
  const small = t.integer({ default: 1, max: 5 });
  expect([load(small.with({ default: 9, max: 10 })), load(small)]).toEqual([9, 1]);
});

it("allows any other name for a field", () => {
  const App = table({
    constructor: t.integer({ default: 1 }),
    value: t.integer({ default: 2 }),
    toString: t.optional(t.string()),
  });
  const config = createStore(App, { sources: [doc("value = 3")] });
  config.modify((draft) => void draft.constructor++);
  expect(Object.values(config.value)).toEqual([2, 3, undefined]);
});

it.each([
  [() => table({ port: t.port({ default: 70000 }) }), "Invalid default for port: expected a port"],
  [() => table({ wait: t.duration({ default: "soon" }) }), "Invalid default for wait"],
  [() => Database.with({ default: { pool: { max: "4" } } }), "Invalid default for max"],
  [
    () => Database.with({ default: { hots: "a" } }),
    "sets hots, which is not a field. Did you mean host?",
  ],
  [() => Database.with({ default: 1 }), "must be an object"],
  [() => table({ "db.host": t.string() }), '"db.host" cannot name a field'],
  [
    () => table({ maxIdle: t.string(), max_idle: t.string() }),
    "maxIdle and max_idle both read the key",
  ],
  [() => table({ a: t.string(), b: t.string({ aliases: ["A"] }) }), "a and b both read"],
  [() => table({ a: t.string(), b: t.string({ key: ["a", "b"] }) }), "a and b both read"],
  [() => table({ host: t.string }), "host must be a field, such as t.string()"],
  [() => table({ db: { host: t.string() } }), "db must be a field"],
  [() => table([]), "an object of fields"],
  [() => t.list("string"), "The item of t.list"],
  [() => t.enum([]), "a list of values"],
  [() => t.union("kind", { a: table({ kind: t.string() }) }), "no field named kind"],
  [() => t.custom({}), "parse function"],
  [() => t.schema({}), "Standard Schema"],
  [() => t.duration({ min: "soon" }), "bounds of t.duration"],
  [() => createStore(t.string()), "must be a table"],
  [() => createStore(Database, { sources: [values] }), "sources[0] must be an object"],
  [
    () => createStore(Database, { sources: [values({}, { mountAt: "pol" })] }),
    "Did you mean pool?",
  ],
  [
    () => createStore(Database, { unknownKeys: "allow" }),
    'unknownKeys must be "error", "warn", or "ignore"',
  ],
  [
    () => createStore(Database, { sources: [values({}, { allowSecrets: "false" })] }),
    "allowSecrets must be true or false",
  ],
])("throws a TypeError for mistake %#: %2$s", (declare, message) => {
  expect(declare).toThrow(TypeError);
  expect(declare).toThrow(message);
});
