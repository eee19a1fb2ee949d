import fc from "fast-check";
import { createStore, effect, fork, t, table } from "setpoint";
import { expect, test } from "vitest";
import { follow, memory } from "../support/config.js";

// An entry that is unset in a fork, or has a fallback, can change while the parent's stays the same.

const count = () => t.integer({ default: 0 });
const App = table(
  { base: count(), db: table({ pool: count(), max: count() }), spare: count(), other: count() },
  { fallbacks: { "db.max": ({ base }) => base + 1, spare: ({ db }) => db.pool + 1 } },
);

function open() {
  const source = memory({}, { writable: false });
  const config = createStore(App, { sources: [source] });
  const reload = (data) => {
    source.data = data;
    return config.reload();
  };
  return { config, reload, form: fork(config) };
}

test("a table follows the sources where a member is unset", async () => {
  const { config, form, reload } = open();
  config.set("db.pool", 0);
  const woken = follow(form.entry("db"));
  form.unset("db.pool");
  await reload({ db: { pool: 1 } });
  expect(woken.mock.calls.flat()).toEqual([{ pool: 1, max: 1 }]);
});

test("a fallback comes back, though the parent's value stays the same", () => {
  const { config, form } = open();
  config.set("db.max", 1);
  const woken = follow(form.entry("db.max"));
  form.set("base", 5);
  config.unset("db.max");
  expect(woken.mock.calls.flat()).toEqual([6]);
});

test.each(["config", "form"])("a silent write to %s is not told by other commits", (name) => {
  const stores = open();
  const woken = ["db", "db.max"].map((path) => follow(stores.form.entry(path)));
  stores[name].setSilently("base", 5);
  stores.config.set("other", 1);
  stores.form.set("other", 2);
  expect(stores.form.get("db.max")).toBe(6);
  expect(woken.flatMap(({ mock }) => mock.calls)).toEqual([]);
});

const ENTRIES = ["base", "db.pool", "db.max", "spare"];
const step = fc.record({
  action: fc.constantFrom("set", "set", "unset", "unset", "revert", "apply", "reload"),
  depth: fc.nat(2),
  path: fc.constantFrom(...ENTRIES),
  value: fc.nat(2),
});
const listener = fc.record({
  depth: fc.constantFrom(1, 2),
  path: fc.constantFrom("db", ...ENTRIES),
  isEffect: fc.boolean(),
});

test("effects and receivers of nested forks always have the present value", async () => {
  const steps = fc.array(step, { maxLength: 20, size: "max" });
  const property = fc.asyncProperty(listener, steps, async ({ depth, path, isEffect }, all) => {
    const { config, form, reload } = open();
    const stores = [config, form, fork(form)];
    const entry = stores[depth].entry(path);
    let heard = entry.peek();
    const hear = (value) => {
      heard = value;
    };
    if (isEffect) effect(() => hear(entry.value));
    else entry.onChange(hear);

    for (const { action, depth, path, value } of all) {
      if (action === "reload") await reload(value ? { base: value, db: { pool: value } } : {});
      else if (action === "set") stores[depth].set(path, value);
      else if (action === "apply") stores[depth].apply?.();
      else stores[depth][action](path);
      expect(heard).toEqual(entry.peek());
    }
  });
  await fc.assert(property, { seed: 1, numRuns: 1000 });
});
