import { createStore, t, table, values } from "setpoint";
import { storage } from "setpoint/browser";
import { file } from "setpoint/node";
import { describe, expect, it, vi } from "vitest";
import { z } from "zod";
import { follow, gate, memory, storeOf, vars } from "../support/config.js";
import { tempFolder } from "../support/files.js";

const App = table({
  theme: t.enum(["light", "highContrast", "eu-west"], { default: "light" }),
  fontSize: t.integer({ default: 12 }),
  token: t.secret(t.optional(t.string())),
  scratch: t.string({ default: "", file: false }),
  limits: t.map(t.integer(), { default: {} }),
  netPolicy: table({ maxIdle: t.duration({ default: "1s" }) }),
});

/** The data of a writable source after one change to the field x has been saved over `lower`. */
async function saved(field, change, { lower, stored } = {}) {
  const source = memory(stored === undefined ? {} : { x: stored }, { allowSecrets: true });
  const sources = [values({ x: lower }), source];
  const config = storeOf(field, ...sources);
  change(config.entries.x);
  const wanted = config.value;
  await config.save();
  expect(config.value).toBe(wanted);
  expect(storeOf(field, ...sources).value).toEqual(wanted);
  return source.data.x;
}

describe("save", () => {
  it("writes the overrides alone, to the last writable source", async () => {
    const [first, last, readOnly] = [memory(), memory(), memory({}, { writable: false })];
    const sources = [first, last, readOnly, vars({ APP_TOKEN: "t" }, { allowSecrets: true })];
    const config = createStore(App, { sources });
    config.set("fontSize", 12);
    config.set("scratch", "never saved");
    config.stub({ theme: "highContrast" });
    const told = follow(config);
    await config.save();
    await config.save();
    expect([first.saves, last.saves, readOnly.saves]).toEqual([
      [],
      [[{ path: ["fontSize"], value: 12 }]],
      [],
    ]);
    expect(["fontSize", "scratch"].map((path) => config.explain(path).source)).toEqual([
      "memory",
      "override",
    ]);
    expect(told).not.toHaveBeenCalled();
  });

  it("keeps an override that a higher source would shadow", async () => {
    const source = memory();
    const config = createStore(App, { sources: [source, vars({ APP_FONT_SIZE: "20" })] });
    config.set("fontSize", 14);
    await config.save();
    expect(source.data).toEqual({ fontSize: 14 });
    expect(config.explain("fontSize")).toMatchObject({ value: 14, source: "override" });
  });

  it("saves the override under a stub", async () => {
    const source = memory();
    const config = createStore(App, { sources: [source] });
    config.set("fontSize", 14);
    const restore = config.stub({ fontSize: 99 });
    await config.save();
    restore();
    expect(config.explain("fontSize")).toMatchObject({ value: 14, source: "memory" });
  });

  it.each([
    [{}, undefined, { theme: "highContrast", netPolicy: { maxIdle: "2s" } }],
    [{ font_size: 1 }, undefined, { theme: "high_contrast", net_policy: { max_idle: "2s" } }],
    [{ FontSize: 1 }, undefined, { Theme: "HighContrast", NetPolicy: { MaxIdle: "2s" } }],
    [{ NET_POLICY: {} }, "kebab", { theme: "high-contrast", NET_POLICY: { "max-idle": "2s" } }],
    [{}, "lower", { theme: "highcontrast", netpolicy: { maxidle: "2s" } }],
  ])("spells new keys beside %j with keyCase %s", async (data, keyCase, added) => {
    const source = memory({ ...data }, { keyCase });
    const config = createStore(App, { sources: [source] });
    config.modify(
      (draft) => void Object.assign(draft, { theme: "highContrast", netPolicy: { maxIdle: 2000 } }),
    );
    await config.save();
    expect(source.data).toEqual({ ...data, ...added });
  });

  it("writes under the section, the mount, the key path and the alias in use", async () => {
    const db = table({
      id: t.integer({ default: 0, key: ["Planes", "model_id"] }),
      pool: t.integer({ aliases: ["size"] }),
    });
    const source = memory({ tool: { size: 1 } }, { mountAt: "db", section: "tool" });
    const config = createStore(table({ db, other: t.integer({ default: 0 }) }), {
      sources: [source],
    });
    config.set("db", { id: 7, pool: 2 });
    await config.save();
    expect(source.data).toEqual({ tool: { size: 2, Planes: { model_id: 7 } } });
    config.set("other", 1);
    await expect(config.save()).rejects.toThrow(
      "other cannot be saved: this source holds only db.",
    );
  });

  it("refuses, and writes nothing, without a writable source or leave for a secret", async () => {
    await expect(createStore(App).save()).rejects.toThrow("no source is writable");
    const source = memory();
    const config = createStore(App, { sources: [source] });
    config.set("fontSize", 1);
    config.set("token", "hunter2");
    const error = await config.save().catch((thrown) => thrown);
    expect(error.issues).toMatchObject([{ code: "secret", path: "token" }]);
    expect([source.saves, error.message.includes("hunter2")]).toEqual([[], false]);
  });

  it("keeps the overrides for the next try", async () => {
    const source = memory({}, { beforeSave: () => Promise.reject(new Error("disk full")) });
    const config = createStore(App, { sources: [source] });
    config.set("fontSize", 1);
    await expect(config.save()).rejects.toThrow("memory  Could not be saved: disk full.");
    source.beforeSave = undefined;
    await config.save();
    expect(source.data).toEqual({ fontSize: 1 });
  });

  it("loses no write made during a save", async () => {
    const held = gate();
    const source = memory({}, { beforeSave: () => held.opened });
    const config = createStore(App, { sources: [source] });
    config.set("limits", { eu: 1 });
    const first = config.save();
    config.set("limits", {});
    held.open();
    await first;
    expect(config.get("limits")).toEqual({});
    await config.save();
    expect(source.data).toEqual({ limits: {} });
  });

  it("keeps another writer's key of the same map", async () => {
    const source = memory({ limits: { a: 1 } });
    const [one, two] = [1, 2].map(() => createStore(App, { sources: [source] }));
    one.modify(({ limits }) => void Object.assign(limits, { eu: 1 }));
    two.modify(({ limits }) => void Object.assign(limits, { us: 2 }));
    await one.save();
    await two.reload();
    await two.save();
    expect(source.data.limits).toEqual({ a: 1, eu: 1, us: 2 });
    expect(two.get("limits")).toEqual({ a: 1, eu: 1, us: 2 });
  });

  it("does not write a variable's item of a map", async () => {
    const source = memory();
    const config = createStore(App, { sources: [source, vars({ APP_LIMITS__us: "5" })] });
    config.modify(({ limits }) => void Object.assign(limits, { eu: 1 }));
    await config.save();
    expect(source.data).toEqual({ limits: { eu: 1 } });
  });
});

describe("the data that a save writes", () => {
  const numbers = t.map(t.integer(), { default: { a: 1 } });
  const assign = (part) => (entry) => entry.modify((draft) => void Object.assign(draft, part));
  const set = (value) => (entry) => entry.set(value);
  const tls = t.optional(table({ cert: t.string(), strict: t.boolean({ default: true }) }));
  const backend = t.union("kind", {
    disk: table({ dir: t.string() }),
    inMemory: table({ size: t.integer({ default: 1 }) }),
  });
  const servers = t.list(table({ host: t.string(), wait: t.duration({ default: "1s" }) }));
  const color = t.custom({
    from: t.string(),
    parse: (text) => ({ hex: text.slice(1) }),
    format: ({ hex }) => `#${hex}`,
  });

  it.each([
    ["a map's changed key", numbers, assign({ c: 3 }), { lower: { b: 2 } }, { c: 3 }],
    ["all of a map whose default then stops", numbers, assign({ c: 3 }), {}, { a: 1, c: 3 }],
    ["a map without its default's key", numbers, set({}), {}, {}],
    [
      "all of a map that replaces",
      numbers.with({ combine: "replace" }),
      assign({ c: 3 }),
      { lower: { b: 2 } },
      { b: 2, c: 3 },
    ],
    [
      "an optional table's changed key",
      tls,
      assign({ strict: false }),
      { lower: { cert: "c" } },
      { strict: false },
    ],
    ["nothing for a cleared optional", tls, set(undefined), { stored: { cert: "c" } }, undefined],
    ["null to clear a lower optional", tls, set(undefined), { lower: { cert: "c" } }, null],
    ["null to clear a default", t.optional(t.integer(), { default: 1 }), set(undefined), {}, null],
    [
      "a union's changed key",
      backend,
      assign({ dir: "b" }),
      { lower: { kind: "disk", dir: "a" } },
      { dir: "b" },
    ],
    [
      "a union's other variant",
      backend,
      set({ kind: "inMemory" }),
      { stored: { kind: "disk", dir: "a" } },
      { kind: "inMemory" },
    ],
    [
      "the end of a list that appends",
      t.list(t.integer(), { combine: "merge" }),
      set([1, 2]),
      { lower: [1] },
      [2],
    ],
    [
      "items as they were spelt",
      servers,
      (entry) => entry.modify((list) => void Object.assign(list[0], { host: "c" })),
      { stored: [{ Host: "a" }, { host: "b", wait: "2000ms" }] },
      [{ Host: "c" }, { host: "b", wait: "2000ms" }],
    ],
    ["an equal value as it was spelt", t.duration(), set("1m"), { stored: "60s" }, "60s"],
    ["a size with its unit", t.bytes({ default: 0 }), set(2 ** 20), {}, "1MiB"],
    ["a date as text", t.date({ default: "2020-01-01" }), set("1 Jun 2025"), {}, "2025-06-01"],
    ["a big integer as text", t.bigint({ default: 0n }), set(2n ** 70n), {}, `${2n ** 70n}`],
    ["a big integer bare, where it was", t.bigint(), set(2n ** 60n), { stored: 1 }, 2n ** 60n],
    ["a custom value formatted", color, set({ hex: "fff" }), { stored: "#000" }, "#fff"],
    [
      "a schema's input",
      t.schema(z.string().transform((text) => text.length)),
      set("four"),
      { stored: "a" },
      "four",
    ],
    ["null for a lower layer's map key", numbers, set({}), { lower: { b: 2 } }, { b: null }],
    ["a secret's value", t.secret(t.string()), set("new"), { stored: "old" }, "new"],
  ])("is %s", async (_name, field, change, layers, expected) => {
    const data = await saved(field, change, layers);
    expect(data).toEqual(expected);
  });

  it.each([
    [
      "a value that a lower layer keeps",
      t.integer({ combine: "keep" }),
      set(2),
      1,
      "cannot take away",
    ],
    [
      "a custom value with no format",
      t.custom({ parse: (raw) => new URL(raw) }),
      set(new URL("a:b")),
      "c:d",
      "format function",
    ],
  ])("cannot be %s", async (_name, field, change, lower, reason) => {
    await expect(saved(field, change, { lower })).rejects.toThrow(reason);
  });

  it("cannot be one key of a table that replaces the lower one", async () => {
    const pair = table(
      { a: t.integer({ default: 0 }), b: t.integer({ default: 0 }) },
      { combine: "replace" },
    );
    const source = memory();
    const config = storeOf(pair, values({ x: { a: 1, b: 2 } }), source);
    config.set("x.a", 5);
    await expect(config.save()).rejects.toThrow("x does not merge across sources, so x.b");
    config.set("x.b", 2);
    await config.save();
    expect(source.data).toEqual({ x: { a: 5, b: 2 } });
  });
});

describe("unset", () => {
  it("shows the layer below, across reloads, and the next save removes the key", async () => {
    const source = memory({ fontSize: 14, theme: "light" });
    const config = createStore(App, { sources: [values({ fontSize: 13 }), source] });
    config.set("fontSize", 15);
    config.unset("fontSize");
    await config.reload();
    expect(config.explain("fontSize")).toMatchObject({ value: 13, source: "values" });
    await config.save();
    expect(source.data).toEqual({ theme: "light" });
  });

  it("clears a map's saved keys even if it is written again first", async () => {
    const source = memory({ limits: { old: 1 } });
    const config = createStore(App, { sources: [source] });
    config.unset("limits");
    config.modify(({ limits }) => void Object.assign(limits, { fresh: 2 }));
    await config.save();
    expect(source.data.limits).toEqual({ fresh: 2 });
  });

  it("is undone by revert, and refused where nothing lies below", () => {
    const config = createStore(App, { sources: [memory({ fontSize: 14 })] });
    config.entries.fontSize.unset();
    config.revert();
    expect(config.get("fontSize")).toBe(14);
    expect(() => storeOf(t.string(), memory({ x: "a" })).unset("x")).toThrow("x is required");
  });
});

describe("autosave", () => {
  it("saves a run of loud commits once, without the silent ones", async () => {
    const source = memory();
    const config = createStore(App, { sources: [source], autosave: true });
    config.set("fontSize", 1);
    config.set("fontSize", 2);
    config.setSilently("fontSize", 3);
    config.setSilently("theme", "eu-west");
    await vi.waitFor(() => expect(source.saves).toEqual([[{ path: ["fontSize"], value: 2 }]]));
    config.notify();
    await config.close();
    expect(source.data).toEqual({ fontSize: 3, theme: "eu-west" });
  });

  it("reports a failure to onError", async () => {
    const onError = vi.fn();
    const source = memory({}, { beforeSave: () => Promise.reject(new Error("disk full")) });
    const config = createStore(App, { sources: [source], autosave: true, onError });
    config.set("fontSize", 1);
    await config.close();
    expect(onError.mock.calls).toMatchObject([[{ message: expect.stringContaining("disk full") }]]);
  });
});

describe("an entry that its source holds broken", () => {
  const limits = t.map(t.integer(), { default: {} });
  const add = (config) => config.entries.x.modify((map) => ({ ...map, c: 3 }));

  it("loses its bad key in a forgiving source, which would otherwise skip the save too", async () => {
    const items = new Map([["key", '{"x": {"a": 1, "b": "bad"}}']]);
    const area = { getItem: (key) => items.get(key) ?? null, setItem: items.set.bind(items) };
    const source = storage("key", { area });
    const config = storeOf(limits, source);
    add(config);
    await config.save();
    expect(storeOf(limits, source).value.x).toEqual({ a: 1, c: 3 });
  });

  it("is not saved over if it broke after the load", async () => {
    const folder = tempFolder({ ".env": 'X={"a":1}\n' });
    const config = storeOf(limits, file(folder.path(".env"), { writable: true }));
    folder.write(".env", 'X={"a":1,"b":2\n');
    add(config);
    await expect(config.save()).rejects.toThrow("its other keys would be lost");
    expect(folder.read(".env")).toBe('X={"a":1,"b":2\n');
  });
});
