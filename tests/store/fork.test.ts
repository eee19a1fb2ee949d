import { batch, createStore, effect, fork, t, table } from "setpoint";
import { describe, expect, test, vi } from "vitest";
import { doc, failure, follow, memory, vars } from "../support/config.js";
import { rejection } from "../support/remote.js";

const resize = vi.fn();
const Server = table({ host: t.string(), port: t.port({ default: 80 }) });
const App = table({
  theme: t.string({ default: "light" }),
  db: table(
    {
      pool: t.integer({ default: 4, onChange: resize }),
      max: t.integer({ default: 10 }),
      password: t.secret(t.string(), { default: "" }),
    },
    { validate: ({ pool, max }) => pool > max && "pool is over max" },
  ),
  limits: t.map(t.integer(), { default: {} }),
  servers: t.list(Server, { default: [] }),
});

function open(data = {}, ...others) {
  resize.mockClear();
  const source = memory(data);
  const config = createStore(App, { sources: [source, ...others] });
  return { config, source, form: fork(config) };
}

describe("a fork's change", () => {
  test("is checked, seen only there, and applied as one commit", () => {
    const { config, form } = open();
    const receiver = vi.fn();
    config.onChange(receiver);
    expect(() => form.set("db.pool", 11)).toThrow("pool is over max");
    form.set("db.pool", 8);
    form.set("theme", "dark");
    expect([form.get("db.pool"), form.value.db.pool, config.get("db.pool")]).toEqual([8, 8, 4]);
    expect(form.saveStatus.value).toEqual({ unsaved: ["theme", "db.pool"] });
    expect(resize).not.toHaveBeenCalled();

    const [woken, unsaved] = [follow(form.entry("db")), follow(form.saveStatus)];
    form.apply();
    expect(receiver.mock.calls).toEqual([
      [
        [
          { path: "theme", value: "dark", previous: "light" },
          { path: "db.pool", value: 8, previous: 4 },
        ],
      ],
    ]);
    expect(resize).toHaveBeenCalledOnce();
    expect(woken).not.toHaveBeenCalled();
    expect(unsaved.mock.calls).toEqual([[{ unsaved: [] }]]);
    config.set("db.pool", 9);
    expect(form.get("db.pool")).toBe(9);
  });

  test("is cancelled by revert, and is none once the value is the parent's", () => {
    const { config, form } = open();
    form.set("db.pool", 8);
    form.set("db.pool", 4);
    expect(form.saveStatus.value.unsaved).toEqual([]);
    form.set("theme", "dark");
    form.revert();
    form.apply();
    expect(form.value).toEqual(config.value);
    expect(config.saveStatus.value.unsaved).toEqual([]);
  });

  test("is all that is applied and saved: no secret, variable or default comes along", async () => {
    const environment = { APP_DB_PASSWORD: "hunter2", APP_LIMITS__asia: "5" };
    const { config, source, form } = open({}, vars(environment, { allowSecrets: true }));
    form.set("db", { ...form.value.db, pool: 8 });
    form.set("limits", { ...form.value.limits, eu: 1 });
    form.set("servers", [{ host: "a" }]);
    config.set("db.max", 20);
    form.apply();
    await config.save();
    expect(source.data).toEqual({
      db: { pool: 8, max: 20 },
      limits: { eu: 1 },
      servers: [{ host: "a" }],
    });
    expect(config.get("db.password").reveal()).toBe("hunter2");
  });

  test("to a map or list is merged with the parent's, once", () => {
    const { config, form } = open({ limits: { eu: 1 }, servers: [{ host: "a" }] });
    form.onChange(() => {});
    form.entries.limits.at("eu").set(2);
    form.modify(({ servers }) => void servers.push({ host: "mine", port: 1 }));
    config.entries.limits.at("us").set(3);
    config.modify(({ servers }) => void servers.unshift({ host: "theirs", port: 1 }));
    const hosts = ({ value }) => value.servers.map(({ host }) => host);
    for (const store of [form, form.apply() ?? config, form]) {
      expect([store.value.limits, hosts(store)]).toEqual([
        { eu: 2, us: 3 },
        ["theirs", "a", "mine"],
      ]);
    }
  });

  test("may be an unset, of an entry or a part", async () => {
    const data = { theme: "dark", db: { pool: 5 }, limits: { eu: 2, us: 2 } };
    const source = memory(data);
    const config = createStore(App, { sources: [doc("limits.eu = 1"), source] });
    config.set("theme", "mine");
    const form = fork(config);
    form.unset("theme");
    form.unset("db.pool");
    form.set("db.pool", 6);
    form.entries.limits.at("eu").unset();
    expect(form.value).toMatchObject({ theme: "light", limits: { eu: 1, us: 2 } });
    expect(config.get("theme")).toBe("mine");
    form.apply();
    await config.save();
    expect(source.data).toEqual({ db: { pool: 6 }, limits: { us: 2 } });
    expect(config.value).toEqual(form.value);
  });

  test("is none if it unsets what is neither saved nor overridden", () => {
    const { form } = open({ theme: "dark" });
    form.set("db.pool", 8);
    form.unset("db");
    form.unset("theme");
    expect(form.saveStatus.value.unsaved).toEqual(["theme"]);
  });

  test("is not applied if it is a stub", () => {
    const { config, form } = open();
    form.stub({ theme: "dark" });
    form.apply();
    expect([form.get("theme"), config.get("theme")]).toEqual(["dark", "light"]);
  });
});

describe("a fork follows its parent", () => {
  test("and wakes only those whose value has changed", async () => {
    const { config, source, form } = open();
    form.set("db.pool", 8);
    const paths = ["db.pool", "db.max", "db", "theme"];
    const spies = paths.map((path) => follow(form.entry(path)));
    const counts = () => spies.map(({ mock }) => mock.calls.length);
    config.set("db.pool", 5);
    expect(counts()).toEqual([0, 0, 0, 0]);
    source.data = { db: { max: 9 } };
    await form.reload();
    expect(counts()).toEqual([0, 1, 1, 0]);
    form.set("db.max", 10);
    form.revert("db.pool");
    expect(counts()).toEqual([1, 2, 3, 0]);
    expect(form.value.db).toMatchObject({ pool: 5, max: 10 });
  });

  test("and shares the snapshots that it has not changed", () => {
    const { config, form } = open();
    expect(form.value).toBe(config.value);
    form.set("theme", "dark");
    expect(form.value.db).toBe(config.value.db);
    expect(Object.isFrozen(form.value)).toBe(true);
  });

  test("with its receivers, once a batch", () => {
    const { config, form } = open();
    config.set("theme", "a");
    const [all, db] = [vi.fn(), vi.fn()];
    const stops = [form.onChange(all), form.entry("db").onChange(db)];
    batch(() => {
      config.set("theme", "b");
      config.set("db.pool", 5);
      form.set("db.pool", 8);
    });
    config.set("db.pool", 6);
    for (const stop of stops) stop();
    config.set("theme", "c");
    expect(all.mock.calls.flat(2)).toEqual([
      { path: "theme", value: "b", previous: "a" },
      { path: "db.pool", value: 8, previous: 4 },
    ]);
    expect(all).toHaveBeenCalledOnce();
    expect(db.mock.calls).toMatchObject([[{ pool: 8 }, { pool: 4 }, "db"]]);
  });

  test.each(["config", "form"])("and a silent write to the %s stays silent", (name) => {
    const stores = open();
    const { config, form } = stores;
    const [woken, receiver] = [follow(form.entries.theme), vi.fn()];
    form.entries.theme.onChange(receiver);
    const length = form.derive(() => form.get("theme").length);
    expect(length.value).toBe(5);
    stores[name].setSilently("theme", "dark");
    config.set("db.max", 11);
    form.set("db.pool", 5);
    expect([form.get("theme"), form.value.theme, length.value]).toEqual(["dark", "dark", 4]);
    expect([woken.mock.calls, receiver.mock.calls]).toEqual([[], []]);
    stores[name].notify();
    expect(woken.mock.calls).toEqual([["dark"]]);
    expect(receiver.mock.calls).toEqual([["dark", "light", "theme"]]);
  });

  test("into a broken rule, which status shows and apply throws", () => {
    const { config, form } = open();
    form.set("db.pool", 8);
    form.set("theme", "dark");
    const status = follow(form.status);
    config.set("db.max", 5);
    expect(config.status.value.error).toBeUndefined();
    expect(form.status.value.error.message).toContain("pool is over max");
    expect(failure(form.apply).message).toContain("pool is over max");
    expect([config.get("theme"), form.get("theme")]).toEqual(["light", "dark"]);
    form.set("db.pool", 5);
    expect(status.mock.calls.map(([{ error }]) => !!error)).toEqual([true, false]);
  });

  test("and explains a value by way of it", () => {
    const { config, form } = open({ theme: "dark" });
    const origins = follow(form.entries.theme.origin);
    expect(form.explain("theme")).toEqual(config.explain("theme"));
    form.set("theme", "dark");
    expect(form.explain("theme").shadowed.map(({ source }) => source)).toEqual([
      "memory",
      "default",
    ]);
    form.revert();
    config.set("theme", "dark");
    expect(origins.mock.calls.map(([{ source }]) => source)).toEqual([
      "override",
      "memory",
      "override",
    ]);
  });
});

test("a fallback in a fork reads the fork's values, and is not applied", async () => {
  let runs = 0;
  const fields = {
    host: t.string({ default: "a" }),
    port: t.port({ default: 1 }),
    url: t.string(),
  };
  const fallbacks = { url: ({ host, port }) => `${host}:${port}#${++runs}` };
  const config = createStore(table(fields, { fallbacks }));
  const form = fork(config);
  const woken = follow(form.entries.url);
  form.set("host", "b");
  await config.reload();
  expect([config.get("url"), form.get("url")]).toEqual(["a:1#1", "b:1#2"]);
  config.set("port", 2);
  expect(woken.mock.calls.flat()).toEqual(["b:1#2", "b:2#4"]);
  expect(form.saveStatus.value.unsaved).toEqual(["host"]);
  config.set("url", "given");
  expect(form.get("url")).toBe("given");
});

test("parts and a fork's entries show the constructor by which Preact knows a signal", () => {
  const { config, form } = open();
  for (const entry of [form.entries.theme, config.entries.limits.at("eu")])
    expect(entry.constructor).toBe(config.entries.theme.constructor);
});

test("forks nest", () => {
  const { config, form } = open();
  const inner = fork(form);
  const [seen, receiver] = [[], vi.fn()];
  effect(() => void seen.push([inner.get("theme"), inner.get("db.pool")]));
  inner.entries.theme.onChange(receiver);
  config.set("theme", "a");
  form.set("theme", "b");
  config.set("theme", "c");
  inner.set("db.pool", 8);
  inner.apply();
  expect([form.get("db.pool"), config.get("db.pool")]).toEqual([8, 4]);
  expect(seen).toEqual([
    ["light", 4],
    ["a", 4],
    ["b", 4],
    ["b", 8],
  ]);
  expect(receiver.mock.calls.map(([value]) => value)).toEqual(["a", "b"]);
});

test("close ends the fork alone, with the values that it has", async () => {
  const { config, form } = open();
  const [ours, theirs, receiver] = [
    follow(form.entries.theme),
    follow(config.entries.theme),
    vi.fn(),
  ];
  form.onChange(receiver);
  await form.close();
  config.set("theme", "dark");
  config.set("db.max", 11);
  expect([form.get("theme"), form.get("db.max")]).toEqual(["light", 10]);
  expect([ours, theirs, receiver].map(({ mock }) => mock.calls.length)).toEqual([0, 1, 0]);
  expect(form.apply).toThrow("closed");
});

test("save points to apply, and fork takes only a store", async () => {
  const { config, form } = open();
  expect((await rejection(form.save())).message).toContain("Call apply()");
  for (const wrong of [undefined, App, config.entries.theme, Promise.resolve(config)])
    expect(() => fork(wrong)).toThrow("fork takes a store");
});
