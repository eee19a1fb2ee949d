import { ConfigError, createStore, t, table } from "setpoint";
import { describe, expect, test } from "vitest";
import { follow, gate, memory, vars } from "../support/config.js";
import { rejection, until } from "../support/files.js";
import { KINDS, stored } from "./support.js";

const App = table({
  theme: t.string({ default: "light" }),
  db: table({ pool: t.integer({ default: 4 }), host: t.string({ default: "a" }) }),
  limits: t.map(t.integer(), { default: {} }),
  retries: t.optional(t.integer(), { default: 3 }),
  session: t.string({ default: "", file: false }),
});

const open = (data, options) => stored("memory", data).open(App, options).config;
const unsaved = (config) => config.saveStatus.value.unsaved.toSorted();

describe("unsaved", () => {
  test("is empty at first, and cannot be written", () => {
    const config = open({ theme: "dark" });
    expect(config.saveStatus.value).toEqual({ unsaved: [] });
    const { saveStatus } = config;
    expect(() => Object.assign(saveStatus, { value: { unsaved: ["theme"] } })).toThrow();
    expect(unsaved(config)).toEqual([]);
  });

  test.each(KINDS)("lists the changed entries until they are saved to %s", async (kind) => {
    const { config } = stored(kind, { theme: "dark" }).open(App);
    config.modify((draft) => {
      draft.db.pool = 8;
      draft.limits.eu = 1;
    });
    config.unset("theme");
    expect(unsaved(config)).toEqual(["db.pool", "limits", "theme"]);
    await config.save();
    expect(config.saveStatus.value).toEqual({ unsaved: [] });
  });

  test("drops an entry that is reverted", () => {
    const config = open();
    config.set("theme", "dark");
    config.set("db.pool", 8);
    config.revert("theme");
    expect(unsaved(config)).toEqual(["db.pool"]);
  });

  test("leaves out stubs and fields with file: false", () => {
    const config = open();
    config.stub({ theme: "dark" });
    config.set("session", "abc");
    expect(unsaved(config)).toEqual([]);
  });

  test("keeps a change that a stub covers", () => {
    const config = open();
    config.set("theme", "dark");
    config.stub({ theme: "blue" });
    expect(unsaved(config)).toEqual(["theme"]);
  });

  test("leaves out what a set of a table left as a variable gave it", () => {
    const config = open({}, { above: [vars({ APP_DB_HOST: "b" })] });
    config.set("db", { ...config.value.db, pool: 8 });
    expect(unsaved(config)).toEqual(["db.pool"]);
  });

  test("leaves out a saved change that stays an override", async () => {
    const config = open({}, { above: [vars({ APP_THEME: "blue" })] });
    config.set("theme", "dark");
    await config.save();
    expect(config.explain("theme").source).toBe("override");
    expect(unsaved(config)).toEqual([]);
  });

  test("keeps an entry that is written again during its save", async () => {
    const [began, mayEnd] = [gate(), gate()];
    const source = memory();
    source.beforeSave = () => {
      began.open();
      return mayEnd.opened;
    };
    const config = createStore(App, { sources: [source] });
    config.set("theme", "dark");
    config.set("db.pool", 8);
    const saving = config.save();
    await began.opened;
    config.set("theme", "blue");
    expect(unsaved(config)).toEqual(["db.pool", "theme"]);
    mayEnd.open();
    await saving;
    expect(unsaved(config)).toEqual(["theme"]);
  });
});

describe("an effect", () => {
  test("wakes only when the status differs", async () => {
    const config = open();
    const woken = follow(config.saveStatus);
    config.set("theme", "dark");
    config.set("theme", "blue");
    config.set("session", "abc");
    await config.reload();
    expect(woken.mock.calls).toEqual([[{ unsaved: ["theme"] }]]);
    await config.save();
    await config.save();
    expect(woken.mock.calls).toEqual([[{ unsaved: ["theme"] }], [{ unsaved: [] }]]);
  });

  test("sleeps through a silent write, which a read sees at once", () => {
    const config = open();
    const woken = follow(config.saveStatus);
    config.setSilently("theme", "dark");
    expect(unsaved(config)).toEqual(["theme"]);
    expect(config.saveStatus.peek().unsaved).toEqual(["theme"]);
    expect(woken).not.toHaveBeenCalled();
    config.notify();
    expect(woken.mock.calls).toEqual([[{ unsaved: ["theme"] }]]);
  });

  test("wakes when a save fails", async () => {
    const place = stored("memory");
    const { config } = place.open(App);
    config.set("theme", "dark");
    const woken = follow(config.saveStatus);
    place.fail();
    const error = await rejection(config.save());
    expect(woken.mock.calls).toEqual([[{ unsaved: ["theme"], error }]]);
  });
});

describe("error", () => {
  test.each(KINDS)("is that of a failed save to %s, until a good one", async (kind) => {
    const place = stored(kind);
    const { config } = place.open(App);
    config.set("theme", "dark");
    place.fail();
    const error = await rejection(config.save());
    expect(config.saveStatus.value.error).toBe(error);
    expect(unsaved(config)).toEqual(["theme"]);
    expect(config.status.value.error).toBeUndefined();
    place.write({});
    await config.save();
    expect(config.saveStatus.value).toEqual({ unsaved: [] });
  });

  test("goes once nothing that failed is left", async () => {
    const { config } = stored("toml").open(App);
    config.set("retries", undefined);
    const error = await rejection(config.save());
    config.set("theme", "dark");
    expect(config.saveStatus.value.error).toBe(error);
    config.revert("retries");
    expect(config.saveStatus.value).toEqual({ unsaved: ["theme"] });
  });

  test("stays while an autosave writes only the other entries", async () => {
    const place = stored("toml");
    const { config, errors } = place.open(App, { autosave: true });
    config.set("retries", undefined);
    await until(() => expect(errors).toHaveLength(1));
    expect(config.saveStatus.value.error).toBe(errors[0]);
    config.set("theme", "dark");
    await config.close();
    expect(place.data()).toEqual({ theme: "dark" });
    expect(config.saveStatus.value).toEqual({
      unsaved: ["retries"],
      error: expect.any(ConfigError),
    });
  });
});
