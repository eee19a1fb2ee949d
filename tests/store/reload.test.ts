import { ConfigError, createStore, loadStore, t, table } from "setpoint";
import { describe, expect, it, vi } from "vitest";
import { failure, follow, gate, memory, withWarnings } from "../support/config.js";

const App = table({ a: t.integer({ default: 0 }), b: t.list(t.integer(), { default: [] }) });

describe("asynchronous sources", () => {
  const remote = { name: "remote", load: async () => ({ a: 1 }) };

  it("load with loadStore, and createStore says so", async () => {
    expect((await loadStore(App, { sources: [remote] })).get("a")).toBe(1);
    expect(() => createStore(App, { sources: [remote] })).toThrow(
      /remote is asynchronous.*await loadStore/,
    );
    const load = vi.fn();
    expect(() => createStore(App, { sources: [{ name: "x", async: true, load }] })).toThrow(
      "loadStore",
    );
    expect(load).not.toHaveBeenCalled();
  });

  it("fail as an issue, with the cause", async () => {
    const cause = new Error("connection refused");
    const error = await loadStore(App, {
      sources: [{ name: "remote", load: () => Promise.reject(cause) }],
    }).catch((e) => e);
    expect(error.issues).toEqual([
      {
        code: "source",
        path: "",
        source: "remote",
        message: "Could not be loaded: connection refused.",
      },
    ]);
    expect(error.cause).toBe(cause);
  });

  it("may be down if optional, until they have given values", async () => {
    const source = memory({ a: 1 }, { optional: true, down: true });
    source.load = () => {
      if (source.down) throw new Error("down");
      return source.data;
    };
    const { config, warnings } = withWarnings(App, { sources: [source] });
    expect(warnings).toMatchObject([{ code: "source" }]);
    source.down = false;
    await config.reload();
    source.down = true;
    await expect(config.reload()).rejects.toThrow("down");
    expect(config.get("a")).toBe(1);
  });

  it("may be instances of a class", () => {
    class Own {
      name = "own";
      #data = { a: "5" };
      load() {
        return this.#data;
      }
      locate() {
        return { line: Object.keys(this.#data).length };
      }
    }
    expect(createStore(App, { sources: [new Own()] }).explain("a")).toMatchObject({
      value: 5,
      source: "own",
      line: 1,
    });
  });
});

describe("reload", () => {
  it("is one commit that wakes only what changed, under the overrides", async () => {
    const source = memory({ a: 1, b: [1] });
    const config = createStore(App, { sources: [source] });
    const [a, b] = [follow(config.entries.a), follow(config.entries.b)];
    source.data.a = 2;
    await config.reload();
    config.set("a", 9);
    source.data.a = 3;
    await config.reload();
    config.revert();
    expect(a.mock.calls).toEqual([[2], [9], [3]]);
    expect(b).not.toHaveBeenCalled();
  });

  it("keeps the last good values, and says why in status", async () => {
    const source = memory({ a: 1 });
    const config = createStore(App, { sources: [source] });
    const { loadedAt } = config.status.value;
    config.set("a", 5);
    source.data = { a: "x", b: [2] };
    await expect(config.reload()).rejects.toBeInstanceOf(ConfigError);
    expect(config.value).toEqual({ a: 5, b: [] });
    expect(config.status.value).toEqual({ loadedAt, error: expect.any(ConfigError) });
    source.data = {};
    await config.reload();
    expect(config.status.value.error).toBeUndefined();
  });

  it("lets the newest read win", async () => {
    const source = memory({ a: 1 });
    const config = createStore(App, { sources: [source] });
    const slow = gate();
    source.load = () => slow.opened;
    const older = config.reload();
    source.load = () => ({ a: 3 });
    await config.reload();
    slow.open({ a: 2 });
    await older;
    expect(config.get("a")).toBe(3);
  });

  it("does not bring back a value that was saved over meanwhile", async () => {
    const source = memory({ a: 1 });
    const config = createStore(App, { sources: [source] });
    const [slow, { load }] = [gate(), source];
    source.load = () => slow.opened;
    const reloading = config.reload();
    source.load = load;
    config.set("a", 2);
    await config.save();
    slow.open({ a: 1 });
    await reloading;
    expect(config.get("a")).toBe(2);
  });

  it("leaves silent changes unannounced", async () => {
    const config = createStore(App, { sources: [memory()] });
    const a = follow(config.entries.a);
    config.setSilently("a", 1);
    await config.reload();
    expect(a).not.toHaveBeenCalled();
  });

  it("sends a receiver's error to onError", async () => {
    const [source, onError] = [memory(), vi.fn()];
    const config = createStore(App, { sources: [source], onError });
    config.onChange(() => {
      throw new Error("receiver");
    });
    source.data.a = 1;
    await config.reload();
    expect(config.get("a")).toBe(1);
    expect(onError.mock.calls).toMatchObject([[{ message: "receiver" }]]);
  });

  it("calls a default function once a store, and warns once", async () => {
    const next = vi.fn(() => next.mock.calls.length);
    const Counted = table({ id: t.integer({ default: next }) });
    const { config, warnings } = withWarnings(Counted, {
      sources: [memory({ old: 1 })],
      unknownKeys: "warn",
    });
    await config.reload();
    expect([config.get("id"), createStore(Counted).get("id"), warnings.length]).toEqual([1, 2, 1]);
  });

  it("does not call a required value missing while an override gives it", async () => {
    const source = memory({ host: "a" });
    const config = createStore(table({ host: t.string() }), { sources: [source] });
    config.set("host", "b");
    source.data = {};
    await config.reload();
    expect(failure(() => config.revert()).issues).toMatchObject([{ code: "missing" }]);
    expect(config.explain("host")).toEqual({ value: "b", source: "override", shadowed: [] });
  });
});

describe("watch", () => {
  it("reads only the source that changed, and reports a failure", async () => {
    const [low, high, onError] = [memory({ a: 1 }), memory(), vi.fn()];
    const config = createStore(App, { sources: [low, high], watch: true, onError });
    low.data.a = "half written";
    high.data.b = [1];
    await high.changed();
    expect(config.value).toEqual({ a: 1, b: [1] });
    await low.changed();
    expect(onError.mock.calls).toEqual([[config.status.value.error]]);
    low.data.a = 2;
    await high.changed();
    expect(config.get("a")).toBe(2);
  });

  it("starts only on request, and stops at close", async () => {
    const source = memory();
    createStore(App, { sources: [source] });
    expect(source.changed).toBeUndefined();
    const config = createStore(App, { sources: [source], watch: true });
    const { changed } = source;
    await config.close();
    source.data.a = 1;
    await changed();
    expect([source.changed, config.get("a")]).toEqual([undefined, 0]);
  });

  it("stops the other watchers if one cannot start", () => {
    const good = memory();
    const bad = memory(
      {},
      {
        watch: () => {
          throw new Error("no watcher");
        },
      },
    );
    expect(() => createStore(App, { sources: [good, bad], watch: true })).toThrow("no watcher");
    expect(good.changed).toBeUndefined();
  });
});

describe("a watched reload", () => {
  it("reads only the entries whose text changed, while reload() reads all", async () => {
    const validate = vi.fn();
    const field = t.integer({ default: 0, validate });
    const source = memory({ a: "1", b: "2", c: "3" });
    const declared = table({ a: field, b: field, c: field });
    const config = createStore(declared, { sources: [source], watch: true });
    validate.mockClear();
    source.data = { a: "1", b: "5" };
    await source.changed();
    expect([config.value, validate.mock.calls]).toEqual([{ a: 1, b: 5, c: 0 }, [[5], [0]]]);
    await config.reload();
    expect(validate).toHaveBeenCalledTimes(5);
  });

  it("reads the same text again if it is now to be read another way", async () => {
    let directory = "/old";
    const source = memory();
    source.load = (context) => {
      context.describe({ directory });
      return { log: "app.log" };
    };
    const config = createStore(table({ log: t.path() }), { sources: [source], watch: true });
    directory = "/new";
    await source.changed();
    expect(config.get("log")).toBe("/new/app.log");
  });
});
