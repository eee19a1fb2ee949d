import { readFileSync } from "node:fs";
import { setImmediate as nextTurn } from "node:timers/promises";
import { createStore, loadStore, t, table } from "setpoint";
import { query, storage } from "setpoint/browser";
import { afterEach, describe, expect, test, vi } from "vitest";
import { gate } from "../support/config.js";

const Settings = table({
  theme: t.enum(["light", "dark", "highContrast"], { default: "light" }),
  size: t.integer({ default: 14 }),
  tags: t.list(t.string(), { default: [] }),
  keys: t.map(t.string(), { default: {} }),
});

/** An area like React Native's. `before` runs ahead of each call, and may hold it up or fail it. */
function asyncArea(items = {}) {
  const area = {
    items,
    async getItem(key) {
      await area.before?.("get", key);
      const text = items[key] ?? null;
      await nextTurn();
      return text;
    },
    async setItem(key, text) {
      await area.before?.("set", key);
      await nextTurn();
      items[key] = text;
    },
  };
  return area;
}

const failing = (call, key) => (made, at) => {
  if (made === call && at === key) throw new Error("the database is locked");
};

async function open(area, { migrations, ...options } = {}) {
  const warnings = [];
  const errors = [];
  const store = await loadStore(Settings, {
    sources: [storage("app", { area, migrations })],
    onWarning: ({ message }) => warnings.push(message),
    onError: ({ message }) => errors.push(message),
    ...options,
  });
  return { store, warnings, errors };
}

afterEach(() => vi.unstubAllGlobals());

describe("loading", () => {
  test("reads what is stored, and again at a reload", async () => {
    const area = asyncArea({ app: '{"theme":"dark"}' });
    const { store, warnings } = await open(area);
    expect(store.explain("theme")).toMatchObject({ value: "dark", source: "storage" });
    area.items.app = '{"size":9}';
    await store.reload();
    expect(store.value).toMatchObject({ theme: "light", size: 9 });
    expect(warnings).toEqual([]);
  });

  test("opens the stored format's fixture, and a save keeps the rest of it", async () => {
    const app = readFileSync(new URL("../browser/fixtures/stored.json", import.meta.url), "utf8");
    const area = asyncArea({ app });
    const { store } = await open(area, { migrations: [(data) => data] });
    expect(store.value).toMatchObject({ theme: "highContrast", tags: ["a", "b, c"] });
    store.set("size", 9);
    await store.save();
    expect(area.items).toEqual({ app: `${app.trim().slice(0, -1)},"size":9}` });
  });

  test.each([undefined, failing("get", "app")])("createStore refuses it", async (before) => {
    const items = { app: '{"theme":"dark"}', "app:corrupt": "old" };
    const area = Object.assign(asyncArea({ ...items }), { before });
    const create = () =>
      createStore(Settings, { sources: [storage("app", { area })], autosave: true });
    expect(create).toThrow(TypeError);
    expect(create).toThrow("The source storage is asynchronous. Use await loadStore(…)");
    await open(area);
    expect(area.items).toEqual(items);
  });

  test("takes undefined for an item that is not there", async () => {
    const area = { ...asyncArea(), getItem: async () => undefined };
    const { store, warnings } = await open(area);
    store.set("size", 9);
    await store.save();
    expect([area.items, warnings]).toEqual([{ app: '{"size":9}' }, []]);
  });
});

describe("saving", () => {
  test("an autosave keeps a change that is made while it writes", async () => {
    const area = asyncArea({ app: '{"theme":"dark"}' });
    const { store, errors } = await open(area, { autosave: true });
    const [writing, held] = [gate(), gate()];
    area.before = (call) => call === "set" && (writing.open() ?? held.opened);
    store.set("size", 9);
    await writing.opened;
    expect(store.saveStatus.value.unsaved).toEqual(["size"]);
    store.set("size", 10);
    held.open();
    await store.close();
    expect([area.items, errors]).toEqual([{ app: '{"theme":"dark","size":10}' }, []]);
    expect(store.saveStatus.value.unsaved).toEqual([]);
  });

  test.each([
    ["reads and writes", (area) => area],
    ["only writes", (area) => ({ ...area, getItem: (key) => area.items[key] })],
  ])("stores on one area lose nothing, if it waits for %s", async (_, adapt) => {
    const area = adapt(asyncArea());
    const names = ["a", "b", "c"];
    const opened = await Promise.all(names.map(() => open(area)));
    await Promise.all(
      opened.map(({ store }, at) => {
        store.modify((draft) => {
          draft.keys[names[at]] = "x";
        });
        return store.save();
      }),
    );
    expect(JSON.parse(area.items.app)).toEqual({ keys: { a: "x", b: "x", c: "x" } });
  });

  test("a write that fails rejects, holds up no other store, and can be tried again", async () => {
    const area = asyncArea();
    const [{ store: first }, { store: second }] = [await open(area), await open(area)];
    area.before = (call) => {
      if (call !== "set") return;
      area.before = undefined;
      throw new Error("the disk is full");
    };
    first.set("size", 9);
    second.set("theme", "dark");
    const [failed, saved] = [first.save(), second.save()];
    await expect(failed).rejects.toThrow("Could not be saved: the disk is full.");
    await saved;
    expect(area.items).toEqual({ app: '{"theme":"dark"}' });
    await first.save();
    expect(area.items).toEqual({ app: '{"theme":"dark","size":9}' });
  });

  test.each([
    ["app:corrupt", '{"theme":', undefined, { size: 9 }],
    [
      "app:v0",
      '{"dark":true}',
      [() => ({ theme: "dark" })],
      { $version: 1, theme: "dark", size: 9 },
    ],
  ])("the text is replaced only once it is in %s", async (backup, app, migrations, saved) => {
    const area = asyncArea({ app });
    const { store } = await open(area, { migrations });
    store.set("size", 9);
    area.before = failing("set", backup);
    await expect(store.save()).rejects.toThrow("the database is locked");
    expect(area.items).toEqual({ app });
    area.before = undefined;
    await store.save();
    expect(area.items).toEqual({ app: JSON.stringify(saved), [backup]: app });
  });
});

describe("a read that fails", () => {
  const app = '{"theme":"dark","tags":["old"],"keys":{"a":"old"}}';

  test.each(["load", "reload"])("at a %s never leads to an overwrite", async (when) => {
    const area = asyncArea({ app });
    if (when === "load") area.before = failing("get", "app");
    const { store, warnings, errors } = await open(area, { autosave: true });
    area.before = failing("get", "app");
    if (when === "reload") await store.reload();
    expect(warnings).toEqual(["Could not be loaded: the database is locked."]);

    store.modify((draft) => {
      draft.tags.push("new");
      draft.keys.b = "new";
    });
    await vi.waitFor(() => expect(errors).toEqual([expect.stringContaining("is locked")]));
    expect(area.items).toEqual({ app });

    area.before = undefined;
    await store.close();
    expect(Object.keys(area.items)).toEqual(["app"]);
    expect(JSON.parse(area.items.app)).toEqual({
      theme: "dark",
      tags: ["old", "new"],
      keys: { a: "old", b: "new" },
    });
  });

  test("is what an answer other than text counts as", async () => {
    const area = { ...asyncArea({ app }), getItem: async () => ({ value: app }) };
    const { store, warnings } = await open(area);
    expect(warnings).toEqual([expect.stringContaining("getItem must give a string, or null")]);
    store.set("size", 9);
    await expect(store.save()).rejects.toThrow("getItem must give a string, or null");
    expect(area.items).toEqual({ app });
  });
});

describe("a window like React Native's, with no events, address or Web Storage", () => {
  test("loads, watches and saves", async () => {
    vi.stubGlobal("window", { navigator: { product: "ReactNative" } });
    const area = asyncArea({ app: '{"theme":"dark"}' });
    const sources = [storage("app", { area }), query(["size"])];
    const { store, warnings, errors } = await open(area, { sources, watch: true, autosave: true });
    store.set("size", 9);
    await store.close();
    expect([area.items, warnings, errors]).toEqual([{ app: '{"theme":"dark","size":9}' }, [], []]);
  });

  test("asks for an area", async () => {
    vi.stubGlobal("window", { navigator: { product: "ReactNative" } });
    const { store, warnings } = await open(undefined);
    expect(warnings).toEqual([expect.stringContaining("no Web Storage here. Pass an area")]);
    store.set("size", 9);
    await expect(store.save()).rejects.toThrow("no Web Storage here. Pass an area");
  });
});
