import { Signal } from "@preact/signals-core";
import { batch, computed, createStore, effect, Secret, t, table } from "setpoint";
import { describe, expect, it, vi } from "vitest";
import { doc, failure, follow, messages, storeOf } from "../support/config.js";

const App = table({
  port: t.port({ default: 8080 }),
  tags: t.list(t.string(), { default: [] }),
  servers: t.list(table({ host: t.string(), port: t.port({ default: 80 }) }), { default: [] }),
  limits: t.map(table({ max: t.integer() }), { default: {} }),
  proxy: t.optional(t.url(), { default: "http://proxy.example" }),
  db: table(
    {
      min: t.integer({ default: 1 }),
      max: t.integer({ default: 4 }),
      timeout: t.duration({ default: "5s" }),
    },
    { validate: ({ min, max }) => (min > max ? "min is above max" : undefined) },
  ),
  log: table({ level: t.enum(["debug", "info"], { default: "info" }) }),
});

describe("reading", () => {
  it("gives one signal for each path, however it is reached", () => {
    const config = createStore(App);
    expect(config.entries.db.max).toBeInstanceOf(Signal);
    expect(config.entry("db.max")).toBe(config.entries.db.max);
    expect(config.entry("db")).toBe(config.entry("db"));
    expect(config.entry("db").value).toBe(config.value.db);
    expect(config.entries.db.max.path).toBe("db.max");
  });

  it("subscribes through value and get, but not through peek", () => {
    const config = createStore(App);
    const runs = [0, 0, 0];
    const reads = [() => config.value, () => config.get("port"), () => config.entries.port.peek()];
    reads.forEach((read, index) => {
      effect(() => void [read(), runs[index]++]);
    });
    config.set("port", 1);
    expect(runs).toEqual([2, 2, 1]);
  });

  it("follows the store contract of Svelte", () => {
    const config = createStore(App);
    const seen = [];
    const stop = config.entries.port.subscribe((port) => seen.push(port));
    config.entries.port.value = 1;
    stop();
    config.entries.port.set(2);
    expect(seen).toEqual([8080, 1]);
  });

  it("freezes deeply, and keeps the identity of what has not changed", () => {
    const config = createStore(App);
    config.set("limits", { eu: { max: 1 }, us: { max: 2 } });
    config.set("servers", [{ host: "a" }, { host: "b" }, { host: "c" }]);
    const before = config.value;
    config.modify((draft) => {
      draft.limits.eu.max = 5;
      draft.servers.shift();
    });
    const after = config.value;
    expect(after.db).toBe(before.db);
    expect(after.limits.us).toBe(before.limits.us);
    expect(after.servers[0]).toBe(before.servers[1]);
    expect(before.limits.eu.max).toBe(1);
    for (const part of [
      after,
      after.db,
      after.limits,
      after.limits.eu,
      after.servers,
      after.servers[0],
    ]) {
      expect(Object.isFrozen(part)).toBe(true);
    }
  });

  it("names the nearest path for one that does not exist", () => {
    const config = createStore(App);
    expect(() => config.get("db.mxa")).toThrow("db.mxa is not a setting. Did you mean db.max?");
    expect(() => config.get("limits.eu")).toThrow("Paths stop at limits, which is one entry.");
  });
});

describe("a commit is all or nothing", () => {
  it.each([
    ["an invalid value", (draft) => Object.assign(draft, { port: 1, tags: [1] }), "invalid"],
    ["text for a number", (draft) => Object.assign(draft, { port: "80" }), "invalid"],
    ["a table's rule", (draft) => Object.assign(draft.db, { min: 9 }), "invalid"],
    ["an unknown key", (draft) => Object.assign(draft, { port: 1, prot: 2 }), "unknown"],
    ["a key in another style", (draft) => Object.assign(draft, { Port: 1 }), "unknown"],
    ["a deleted entry", (draft) => delete draft.port, "invalid"],
    ["a table replaced by a number", (draft) => Object.assign(draft, { db: 1 }), "invalid"],
    ["an incomplete item", (draft) => draft.servers.push({}), "missing"],
  ])("refuses %s", (_name, change, code) => {
    const config = createStore(App);
    const before = config.value;
    const told = follow(config);
    expect(failure(() => config.modify((draft) => void change(draft))).issues).toMatchObject([
      { code },
    ]);
    expect(config.value).toBe(before);
    expect(config.explain("port").source).toBe("default");
    expect(told).not.toHaveBeenCalled();
  });

  it("judges a rule on the whole change, not on its steps", () => {
    const config = createStore(App);
    expect(messages(() => config.set("db.min", 9))).toEqual(["db: min is above max."]);
    config.modify(({ db }) => void Object.assign(db, { min: 9, max: 10 }));
    expect(config.value.db).toMatchObject({ min: 9, max: 10 });
  });

  it("passes on what a recipe throws, and stays usable", () => {
    const config = createStore(App);
    const recipe = (draft) => {
      draft.port = 1;
      throw new RangeError("no");
    };
    expect(() => config.modify(recipe)).toThrow(RangeError);
    expect(config.get("port")).toBe(8080);
    config.set("port", 2);
    expect(config.get("port")).toBe(2);
  });

  it("refuses a write inside a recipe", () => {
    const config = createStore(App);
    for (const write of [
      () => config.set("port", 1),
      () => config.revert(),
      () => config.notify(),
    ]) {
      expect(() => config.modify(write)).toThrow("inside a recipe");
    }
    expect(config.get("port")).toBe(8080);
  });

  it("refuses async functions before they run", () => {
    const config = createStore(App);
    expect(() => config.modify(async (draft) => void Object.assign(draft, { port: 1 }))).toThrow(
      "synchronous",
    );
    expect(() => config.silently(async () => config.set("port", 1))).toThrow("synchronous");
    expect(() => config.modify(() => Promise.resolve())).toThrow("synchronous");
    expect(() => config.silently(() => Promise.reject(new Error()))).toThrow("synchronous");
    expect(config.get("port")).toBe(8080);
  });

  it("refuses a recipe that both changes its draft and returns something else", () => {
    const config = createStore(App);
    expect(() => config.entries.tags.modify((tags) => tags.push("a"))).toThrow(/in braces/);
    expect(config.get("tags")).toEqual([]);
  });

  it("neither freezes nor keeps the caller's objects", () => {
    const config = createStore(App);
    const [tags, limits, log] = [["a"], { eu: { max: 1 } }, { level: "debug" }];
    config.set("tags", tags);
    config.modify((draft) => void Object.assign(draft, { limits, log }));
    tags.push("b");
    limits.eu.max = 2;
    log.level = "info";
    expect(config.value).toMatchObject({
      tags: ["a"],
      limits: { eu: { max: 1 } },
      log: { level: "debug" },
    });
  });
});

describe("writing", () => {
  it("takes input in set, and a returned value from a recipe", () => {
    const config = createStore(App);
    config.set("db.timeout", "1m");
    config.entries.port.modify((port) => port + 1);
    config.entry("log").modify(() => ({ level: "debug" }));
    expect(config.value).toMatchObject({
      port: 8081,
      db: { timeout: 60_000 },
      log: { level: "debug" },
    });
  });

  it("drafts a date or a secret as a value", () => {
    const config = createStore(
      table({ at: t.date({ default: "2026-01-01" }), key: t.secret(t.string(), { default: "a" }) }),
    );
    config.entries.at.modify((at) => new Date(+at + 1000));
    config.entries.key.modify((key) => new Secret(`${key.reveal()}b`));
    expect(config.get("at").toISOString()).toBe("2026-01-01T00:00:01.000Z");
    expect(config.get("key").reveal()).toBe("ab");
  });

  it("gives a table's other fields their defaults", () => {
    const config = createStore(App, { sources: [doc("db.max = 9")] });
    config.set("db", { min: 2 });
    expect(config.value.db).toEqual({ min: 2, max: 4, timeout: 5000 });
    expect(config.explain("db.timeout").source).toBe("default");
  });

  it.each([
    ["set", (config) => config.set("proxy", undefined)],
    ["null", (config) => config.set("proxy", null)],
    [
      "a draft",
      (config) => config.modify((draft) => void Object.assign(draft, { proxy: undefined })),
    ],
    ["delete", (config) => config.modify((draft) => void delete draft.proxy)],
    ["a stub", (config) => config.stub({ proxy: undefined })],
  ])("clears an optional with %s", (_name, clear) => {
    const config = createStore(App);
    clear(config);
    expect(config.get("proxy")).toBeUndefined();
  });

  it("keeps an optional inside an item cleared", () => {
    const config = storeOf(
      t.list(table({ a: t.optional(t.integer(), { default: 1 }), b: t.integer() }), {
        default: [{ b: 1 }],
      }),
    );
    config.entries.x.modify(([item]) => void delete item.a);
    config.entries.x.modify(([item]) => void item.b++);
    expect(config.value.x).toEqual([{ a: undefined, b: 2 }]);
  });

  it("makes an override only of what a recipe changed", () => {
    const config = createStore(App);
    config.modify(
      (draft) => void Object.assign(draft, { port: 1, tags: [], db: { ...draft.db, max: 5 } }),
    );
    const sources = ["port", "tags", "db.min", "db.max"].map((path) => config.explain(path).source);
    expect(sources).toEqual(["override", "default", "default", "override"]);
  });

  it("reverts one path, a table or everything", () => {
    const config = createStore(App, { sources: [doc("port = 1")] });
    config.modify(
      (draft) =>
        void Object.assign(draft, { port: 2, tags: ["a"], db: { min: 2, max: 3, timeout: 4 } }),
    );
    config.entries.port.revert();
    expect(config.value).toMatchObject({ port: 1, db: { min: 2 } });
    config.revert("db");
    expect(config.value).toMatchObject({ tags: ["a"], db: { min: 1, max: 4 } });
    config.revert();
    expect(config.get("tags")).toEqual([]);
  });

  it("refuses a revert that would break a rule", () => {
    const config = createStore(App);
    config.set("db", { min: 8, max: 9 });
    expect(messages(() => config.revert("db.max"))).toEqual(["db: min is above max."]);
    expect(config.get("db.max")).toBe(9);
  });

  it("keeps stores of one table apart", () => {
    const [first, second] = [createStore(App), createStore(App)];
    first.modify(({ limits }) => void Object.assign(limits, { eu: { max: 1 } }));
    expect(second.get("limits")).toEqual({});
    expect(createStore(App).get("limits")).toEqual({});
  });
});

describe("effects run once, after, and exactly", () => {
  it("runs each once, on the whole new state", () => {
    const config = createStore(App);
    const both = follow(computed(() => [config.get("db.min"), config.get("db.max")]));
    const [db, log, port, all] = [
      config.entry("db"),
      config.entry("log"),
      config.entries.port,
      config,
    ].map(follow);
    config.modify((draft) => void Object.assign(draft.db, { min: 5, max: 6 }));
    expect(both.mock.calls).toEqual([[[5, 6]]]);
    expect([db, log, port, all].map((spy) => spy.mock.calls.length)).toEqual([1, 0, 0, 1]);
  });

  it("waits for the end of a batch", () => {
    const config = createStore(App);
    const port = follow(config.entries.port);
    batch(() => {
      config.set("port", 1);
      config.set("port", 2);
      expect(config.get("port")).toBe(2);
      expect(port).not.toHaveBeenCalled();
    });
    expect(port.mock.calls).toEqual([[2]]);
  });

  it("tells nobody of an equal value, but pins it", () => {
    const config = createStore(App, { sources: [doc('tags = ["a"]')] });
    const before = config.value;
    const told = follow(config);
    const receiver = vi.fn();
    config.onChange(receiver);
    config.set("tags", ["a"]);
    config.set("db.timeout", "5000ms");
    expect(config.value).toBe(before);
    expect(told).not.toHaveBeenCalled();
    expect(receiver).not.toHaveBeenCalled();
    expect(config.explain("tags").source).toBe("override");
  });

  it("does not subscribe an effect to what it writes", () => {
    const config = createStore(App);
    const run = vi.fn(() => {
      config.set("db.max", 7);
      config.modify((draft) => void Object.assign(draft, { port: config.get("port") + 1 }));
    });
    effect(run);
    config.modify(
      (draft) => void Object.assign(draft, { port: 1, db: { min: 1, max: 2, timeout: 3 } }),
    );
    expect(run).toHaveBeenCalledTimes(1);
  });

  it("stays in step after an effect's cycle", () => {
    const config = createStore(App);
    expect(() => effect(() => config.set("port", config.get("port") + 1))).toThrow("Cycle");
    const port = follow(config.entries.port);
    config.set("port", 1);
    expect(port.mock.calls).toEqual([[1]]);
  });
});

it("freezes every table, although drafts saw them first", () => {
  const config = createStore(App);
  for (const port of [1, 2]) config.modify((draft) => void Object.assign(draft, { port }));
  expect([config.value, config.value.db].map(Object.isFrozen)).toEqual([true, true]);
});

it("leaves no way into its values through what a recipe returned", () => {
  const config = createStore(App);
  let kept;
  config.modify((draft) => {
    kept = { ...draft, port: 2 };
    return kept;
  });
  expect(() => Object.assign(kept.db, { min: -5 })).toThrow(TypeError);
});
