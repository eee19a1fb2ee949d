import { batch, createStore, effect, t, table } from "setpoint";
import { expect, it, vi } from "vitest";

const number = t.integer({ default: 0 });
const App = table({ a: number, b: number, group: table({ c: number, d: number }) });

it("gives the value, the previous one and the path", () => {
  const config = createStore(App);
  const [entry, group, store] = [vi.fn(), vi.fn(), vi.fn()];
  const stops = [
    config.entries.group.c.onChange(entry),
    config.entry("group").onChange(group),
    config.onChange(store),
  ];
  config.modify((draft) => void Object.assign(draft, { a: 1, group: { c: 2, d: 0 } }));
  for (const stop of [...stops, ...stops]) stop();
  config.set("group.c", 3);

  expect(entry.mock.calls).toEqual([[2, 0, "group.c"]]);
  expect(group.mock.calls).toEqual([[{ c: 2, d: 0 }, { c: 0, d: 0 }, "group"]]);
  expect(store.mock.calls).toEqual([
    [
      [
        { path: "a", value: 1, previous: 0 },
        { path: "group.c", value: 2, previous: 0 },
      ],
    ],
  ]);
});

it("calls them in the order added, across entries", () => {
  const config = createStore(App);
  const order = [];
  config.entries.b.onChange(() => order.push("b"));
  config.onChange(() => order.push("store"));
  config.entries.a.onChange(() => order.push("a"));
  config.modify((draft) => void Object.assign(draft, { a: 1, b: 1 }));
  expect(order).toEqual(["b", "store", "a"]);
});

it("calls them once a batch, and not for a change that was undone", () => {
  const config = createStore(App);
  const [a, b, store] = [vi.fn(), vi.fn(), vi.fn()];
  config.entries.a.onChange(a);
  config.entries.b.onChange(b);
  config.onChange(store);
  batch(() => {
    for (const value of [1, 2]) config.set("a", value);
    for (const value of [1, 0]) config.set("b", value);
    expect(a).not.toHaveBeenCalled();
  });
  expect(a.mock.calls).toEqual([[2, 0, "a"]]);
  expect(b).not.toHaveBeenCalled();
  expect(store.mock.calls).toEqual([[[{ path: "a", value: 2, previous: 0 }]]]);
});

it("does not tell a receiver of commits before it was added, or after it was removed", () => {
  const config = createStore(App);
  const [late, removed] = [vi.fn(), vi.fn()];
  config.entries.a.onChange(() => stop());
  const stop = config.entries.a.onChange(removed);
  batch(() => {
    config.set("a", 1);
    config.entries.a.onChange(late);
  });
  config.set("a", 2);
  expect(late.mock.calls).toEqual([[2, 1, "a"]]);
  expect(removed).not.toHaveBeenCalled();
});

it("runs them untracked", () => {
  const config = createStore(App);
  const receiver = vi.fn(() => config.get("b"));
  config.entries.a.onChange(receiver);
  const writer = vi.fn(() => config.set("a", 1));
  effect(writer);
  config.set("b", 1);
  expect([writer, receiver].map((spy) => spy.mock.calls.length)).toEqual([1, 1]);
});

it("lets one throw without harm to the commit, the others or itself", () => {
  const onError = vi.fn();
  const config = createStore(App, { onError });
  const [first, second] = ["first", "second"].map((name) =>
    vi.fn(() => {
      throw new Error(name);
    }),
  );
  const last = vi.fn();
  for (const receiver of [first, second, last]) config.entries.a.onChange(receiver);
  for (const value of [1, 2]) expect(() => config.set("a", value)).toThrow("first");
  expect(config.get("a")).toBe(2);
  expect([first, second, last].map((spy) => spy.mock.calls.length)).toEqual([2, 2, 2]);
  expect(onError.mock.calls.map(([error]) => error.message)).toEqual(["second", "second"]);
});

it("lets one write, and settles before the first write returns", () => {
  const config = createStore(App);
  const b = vi.fn();
  config.entries.a.onChange((a) => config.set("b", a * 2));
  config.entries.b.onChange(b);
  config.set("a", 4);
  expect(b.mock.calls).toEqual([[8, 0, "b"]]);
});

it("ends a cycle with an error, and goes on working", () => {
  const config = createStore(App);
  const stop = config.entries.a.onChange((a) => config.set("a", a + 1));
  expect(() => config.set("a", 1)).toThrow("Cycle detected: receivers keep changing a.");
  stop();
  const [receiver, reached] = [vi.fn(), config.get("a")];
  config.entries.a.onChange(receiver);
  config.set("a", -1);
  expect(receiver.mock.calls).toEqual([[-1, reached, "a"]]);
});

it("takes a table's onChange as the default of its entries", () => {
  const [shared, own, other] = [vi.fn(), vi.fn(), vi.fn()];
  const config = createStore(
    table(
      {
        a: number,
        b: number.with({ onChange: [own, other] }),
        c: number.with({ onChange: null }),
        inner: table({ d: number }),
      },
      { onChange: shared },
    ),
  );
  expect(shared).not.toHaveBeenCalled();
  config.modify(() => ({ a: 1, b: 2, c: 3, inner: { d: 4 } }));
  expect(shared.mock.calls).toEqual([
    [1, 0, "a"],
    [4, 0, "inner.d"],
  ]);
  expect(own.mock.calls).toEqual([[2, 0, "b"]]);
  expect(other).toHaveBeenCalledTimes(1);
});

it("refuses what is not a function", () => {
  expect(() => createStore(App).onChange("later")).toThrow("onChange takes a function.");
});

it("hands an async receiver's failure to onError", async () => {
  const onError = vi.fn();
  const config = createStore(App, { onError });
  const error = new Error("late");
  config.entries.a.onChange(() => Promise.reject(error));
  config.set("a", 1);
  await vi.waitFor(() => expect(onError.mock.calls).toEqual([[error]]));
});
