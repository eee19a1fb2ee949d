import { batch, createStore, effect, t, table } from "setpoint";
import { expect, it, vi } from "vitest";
import { memory, vars } from "../support/config.js";

// Cases that the model once found, at their smallest.

const App = table({ n: t.integer({ default: 1 }), other: t.integer({ default: 1 }) });

it("tells a receiver added in a batch of what happens after that", () => {
  const config = createStore(App);
  config.entries.other.onChange(() => {});
  const receiver = vi.fn();
  batch(() => {
    config.set("n", 2);
    config.entries.n.onChange(receiver);
    config.set("n", 1);
  });
  expect(receiver.mock.calls).toEqual([[1, 2, "n"]]);
});

it("wakes an effect that has seen a silent value through derive", () => {
  const config = createStore(App);
  const double = config.derive(() => config.get("n") * 2);
  expect(double.value).toBe(2);
  config.setSilently("n", 5);
  const seen = [];
  effect(() => void seen.push(double.value));
  config.set("n", 1);
  expect(seen).toEqual([10, 2]);
});

it("wakes an effect that has seen a silent value, when a batch ends on the value before", () => {
  const config = createStore(App);
  const { n } = config.entries;
  n.setSilently(5);
  const seen = [];
  effect(() => void seen.push(n.value));
  batch(() => {
    n.set(2);
    n.set(1);
  });
  expect(seen).toEqual([5, 1]);
});

it("leaves nothing behind when stubs with a write between them are restored in order", () => {
  const config = createStore(App);
  const first = config.stub({ n: 2 });
  config.set("n", 3);
  const second = config.stub({ n: 4 });
  first();
  second();
  expect(config.value.n).toBe(1);
});

it("explains a value that was unset, written again and saved under a higher source", async () => {
  const sources = [memory({ n: 2 }), memory({ n: 3 }, { name: "high", writable: false })];
  const config = createStore(App, { sources });
  config.unset("n");
  config.set("n", 4);
  await config.save();
  expect(config.explain("n").shadowed.map(({ value }) => value)).toEqual([3, 4, 1]);
});

it("restores what was there before two stubs with a revert between them", () => {
  const config = createStore(App);
  config.set("n", 2);
  const first = config.stub({ n: 3 });
  config.revert("n");
  const second = config.stub({ n: 4 });
  first();
  expect(config.get("n")).toBe(4);
  second();
  expect(config.get("n")).toBe(2);
});

it("keeps a write that follows a save begun by an effect", async () => {
  const source = memory();
  const config = createStore(App, { sources: [source] });
  let saving;
  effect(() => {
    if (config.get("n") === 2) saving = config.save();
  });
  config.set("n", 2);
  config.set("n", 3);
  await saving;
  expect([source.data, config.get("n")]).toEqual([{ n: 2 }, 3]);
  await config.save();
  expect(source.data).toEqual({ n: 3 });
});

it("saves nothing that was written over a stub", async () => {
  const source = memory({ list: ["real"] });
  const declared = table({ list: t.list(t.string()) });
  const config = createStore(declared, { sources: [source], autosave: true });
  const restore = config.stub({ list: ["stub"] });
  config.entries.list.modify((list) => void list.push("more"));
  await config.close();
  restore();
  expect([source.saves, config.get("list")]).toEqual([[], ["real"]]);
});

it("does not restore an override that was saved under a stub", async () => {
  const source = memory();
  const config = createStore(App, { sources: [source] });
  config.set("n", 2);
  const saving = config.save();
  const restore = config.stub({ n: 3 });
  config.set("n", 4);
  await saving;
  restore();
  expect(config.explain("n")).toMatchObject({ value: 2, source: "memory" });
});

it("does not save a value that only a stub makes valid", async () => {
  const source = memory();
  const validate = ({ n, other }) => n > other && "n is above other";
  const config = createStore(App.with({ validate }), { sources: [source] });
  config.stub({ other: 9 });
  config.set("n", 5);
  await expect(config.save()).rejects.toThrow("n is above other");
  expect(source.saves).toEqual([]);
});

it("does not autosave a stub that was covered and restored in silence", async () => {
  const source = memory();
  const config = createStore(App, { sources: [source], autosave: true });
  const first = config.stub({ n: 100 });
  config.setSilently("n", 5);
  const second = config.silently(() => config.stub({ n: 200 }));
  first();
  second();
  config.set("other", 2);
  await config.close();
  expect(source.data).toEqual({ other: 2 });
});

const Lists = table({ list: t.list(t.string(), { default: [], combine: "merge" }) });

it("saves nothing when a variable's item is removed and put back", async () => {
  const source = memory({ list: ["own"] });
  const config = createStore(Lists, { sources: [source, vars({ APP_LIST: "variable" })] });
  config.entries.list.modify((list) => void list.pop());
  config.entries.list.modify((list) => void list.push("variable"));
  await config.save();
  expect(source.data).toEqual({ list: ["own"] });
});

it("keeps the stored items that a variable hides, when a set removes the variable's", async () => {
  const source = memory({ list: ["own"] });
  const declared = table({ list: t.list(t.string()) });
  const config = createStore(declared, { sources: [source, vars({ APP_LIST: "variable" })] });
  config.set("list", []);
  await config.save();
  expect([source.data, config.get("list")]).toEqual([{ list: ["own"] }, []]);
});

it("leaves an edit of an entry that was saved earlier to the next reload", async () => {
  const source = memory();
  const config = createStore(App, { sources: [source] });
  source.data.other = 5;
  config.set("n", 2);
  await config.save();
  source.data.n = 7;
  config.set("other", 3);
  await config.save();
  expect(config.value).toEqual({ n: 2, other: 3 });
});

it("lets a later edit win over a failed autosave, though the entry is written again", async () => {
  const source = memory({ map: { a: 1 } });
  const onError = vi.fn();
  const declared = table({ map: t.map(t.integer()) });
  const config = createStore(declared, { sources: [source], autosave: true, onError });
  source.beforeSave = () => Promise.reject(new Error("offline"));
  config.entries.map.modify((map) => ({ ...map, a: 2 }));
  await vi.waitFor(() => expect(onError).toHaveBeenCalled());
  source.beforeSave = undefined;
  source.data.map.a = 3;
  config.entries.map.modify((map) => ({ ...map, b: 1 }));
  await config.close();
  expect(source.data).toEqual({ map: { a: 3, b: 1 } });
});
