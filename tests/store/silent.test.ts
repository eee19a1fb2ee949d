import { computed, createStore, t, table } from "setpoint";
import { describe, expect, it, vi } from "vitest";
import { doc, failure, follow } from "../support/config.js";

const App = table({
  a: t.integer({ default: 0 }),
  b: t.integer({ default: 0 }),
  db: table({ pool: t.integer({ default: 4, min: 1 }), timeout: t.duration({ default: "1s" }) }),
});

function watched(options) {
  const config = createStore(App, options);
  const receiver = vi.fn();
  config.entries.a.onChange(receiver);
  return { config, receiver, effect: follow(config.entries.a) };
}

describe("a silent write", () => {
  it.each([
    ["setSilently", (config) => config.setSilently("a", 1)],
    ["modifySilently", (config) => config.modifySilently((draft) => void draft.a++)],
    ["an entry's setSilently", (config) => config.entries.a.setSilently(1)],
    ["an entry's modifySilently", (config) => config.entries.a.modifySilently((a) => a + 1)],
    ["silently", (config) => config.silently(() => config.set("a", 1))],
  ])("by %s is visible at once, and tells nobody", (_name, write) => {
    const { config, receiver, effect } = watched();
    const all = follow(config);
    write(config);
    expect([
      config.entries.a.value,
      config.entries.a.peek(),
      config.get("a"),
      config.value.a,
    ]).toEqual([1, 1, 1, 1]);
    expect(all).not.toHaveBeenCalled();
    config.set("b", 1);
    expect(effect).not.toHaveBeenCalled();
    expect(receiver).not.toHaveBeenCalled();
  });

  it("is checked", () => {
    const config = createStore(App);
    failure(() => config.setSilently("db.pool", 0));
    expect(config.get("db.pool")).toBe(4);
  });

  it.each([
    ["notify", (config) => config.notify(), 2],
    ["a loud set of the same value", (config) => config.set("a", 2), 2],
    ["a loud change", (config) => config.set("a", 3), 3],
  ])("is announced by %s, once", (_name, announce, value) => {
    const { config, receiver, effect } = watched();
    config.setSilently("a", 1);
    config.setSilently("a", 2);
    announce(config);
    config.notify();
    expect(effect.mock.calls).toEqual([[value]]);
    expect(receiver.mock.calls).toEqual([[value, 0, "a"]]);
  });

  it("wakes effects that saw it, even when a loud write restores the old value", () => {
    const { config, receiver } = watched();
    config.setSilently("a", 1);
    const late = follow(config.entries.a);
    config.set("a", 0);
    expect(late.mock.calls).toEqual([[0]]);
    expect(receiver).not.toHaveBeenCalled();
  });

  it("nests, returns the result, and ends with a throw", () => {
    const { config, effect } = watched();
    const result = config.silently(() => {
      config.silently(() => config.set("a", 1));
      config.set("a", 2);
      return "done";
    });
    expect(result).toBe("done");
    expect(() => config.silently(() => config.set("a", "x"))).toThrow();
    config.set("a", 3);
    expect(effect.mock.calls).toEqual([[3]]);
  });

  it("leaves other stores loud", () => {
    const [one, other] = [watched(), watched()];
    one.config.silently(() => other.config.set("a", 1));
    expect(other.effect).toHaveBeenCalledTimes(1);
  });
});

describe("derive", () => {
  it("is fresh where a computed is not, and wakes nobody", () => {
    const config = createStore(App);
    const sum = () => config.get("a") + config.get("b");
    const [plain, derived] = [computed(sum), config.derive(sum)];
    const nested = config.derive(() => derived.value * 10);
    const woken = follow(nested);
    expect(plain.value).toBe(0);

    for (const a of [1, 2]) {
      config.setSilently("a", a);
      expect([plain.value, derived.value, nested.peek()]).toEqual([0, a, a * 10]);
    }
    expect(woken).not.toHaveBeenCalled();
    config.notify();
    expect(plain.value).toBe(2);
    expect(woken.mock.calls).toEqual([[20]]);
  });

  it("caches, and cannot be written", () => {
    const config = createStore(App);
    const derived = config.derive(() => ({ a: config.get("a") }));
    expect(derived.value).toBe(derived.value);
    config.setSilently("a", 1);
    expect(derived.value).toBe(derived.value);
    expect(() => Object.assign(derived, { value: 1 })).toThrow(TypeError);
  });

  it("recovers from an error that a silent write has mended", () => {
    const config = createStore(App);
    const inverse = config.derive(() => 4n / BigInt(config.get("a")));
    expect(() => inverse.value).toThrow(RangeError);
    config.setSilently("a", 2);
    expect(inverse.value).toBe(2n);
  });
});

describe("stub", () => {
  it("is loud both ways, and restores the origin too", () => {
    const { config, effect } = watched({ sources: [doc("a = 1")] });
    config.set("b", 7);
    const restore = config.stub({ a: 2, b: 8, db: { timeout: "1m" } });
    expect(config.value).toEqual({ a: 2, b: 8, db: { pool: 4, timeout: 60_000 } });
    restore();
    restore();
    expect(config.value).toEqual({ a: 1, b: 7, db: { pool: 4, timeout: 1000 } });
    expect(["a", "b"].map((path) => config.explain(path).source)).toEqual(["app.toml", "override"]);
    expect(effect.mock.calls).toEqual([[2], [1]]);
  });

  it("is silent both ways when made inside silently", () => {
    const { config, effect } = watched();
    const restore = config.silently(() => config.stub({ a: 1 }));
    restore[Symbol.dispose]();
    expect(config.get("a")).toBe(0);
    expect(effect).not.toHaveBeenCalled();
  });

  it("restores in any order, and over what a test wrote meanwhile", () => {
    const config = createStore(App);
    const [first, second] = [config.stub({ a: 1, b: 1 }), config.stub({ a: 2 })];
    config.set("b", 5);
    first();
    expect(config.value).toMatchObject({ a: 2, b: 0 });
    second();
    expect(config.value).toMatchObject({ a: 0, b: 0 });
  });

  it("can be restored later if a rule refuses it now", () => {
    const config = createStore(
      App.with({ validate: ({ a, b }) => (b > a ? "b is above a" : undefined) }),
    );
    const restore = config.stub({ a: 5 });
    config.set("b", 3);
    failure(restore);
    config.revert("b");
    restore();
    expect(config.get("a")).toBe(0);
  });

  it("is checked", () => {
    expect(failure(() => createStore(App).stub({ db: { pol: 1 } })).issues).toMatchObject([
      { code: "unknown" },
    ]);
  });
});

it("has an effect follow what a derive reads since a silent change", () => {
  const config = createStore(
    table({ on: t.boolean({ default: false }), n: t.integer({ default: 1 }) }),
  );
  const shown = config.derive(() => (config.get("on") ? config.get("n") : 0));
  expect(shown.value).toBe(0);
  config.setSilently("on", true);
  const spy = follow(shown);
  config.set("n", 5);
  expect(spy.mock.calls).toEqual([[5]]);
});

it("takes a stub back if a receiver throws, as nobody could restore it", () => {
  const config = createStore(table({ n: t.integer({ default: 1 }) }));
  config.entries.n.onChange((value) => {
    if (value === 5) throw new Error("Not five.");
  });
  expect(() => config.stub({ n: 5 })).toThrow("Not five.");
  expect(config.explain("n")).toMatchObject({ value: 1, source: "default" });
});
