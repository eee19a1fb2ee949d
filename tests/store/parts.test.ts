import { Signal } from "@preact/signals-core";
import { batch, createStore, effect, Secret, t, table } from "setpoint";
import { file } from "setpoint/node";
import { describe, expect, test, vi } from "vitest";
import { doc, failure, follow, memory, messages, vars } from "../support/config.js";
import { tempFolder } from "../support/files.js";

const Server = table({ host: t.string(), port: t.port({ default: 80 }) });
const App = table({
  limits: t.map(t.integer(), { default: {} }),
  waits: t.map(t.duration(), { default: {} }),
  servers: t.list(Server, { default: [] }),
  pools: t.map(Server, { default: {} }),
  proxy: t.optional(Server),
  store: t.union(
    "kind",
    { disk: table({ dir: t.string() }), s3: table({ key: t.secret(t.string()) }) },
    { default: { kind: "disk", dir: "/d" } },
  ),
  tokens: t.secret(t.map(t.string()), { default: {} }),
  db: table({ pool: t.integer({ default: 4 }) }),
});

function open(data = {}, lower = [], higher = []) {
  const source = memory(data);
  const config = createStore(App, { sources: [...lower, source, ...higher] });
  return { config, source, ...config.entries };
}

describe("a part", () => {
  test("is one signal, with a path and a value", () => {
    const { config, limits, servers, proxy, store } = open({
      limits: { eu: 1 },
      servers: [{ host: "a" }],
    });
    expect(limits.at("eu")).toBe(limits.at("eu"));
    expect(limits.at("eu")).toBeInstanceOf(Signal);
    const parts = [
      limits.at("eu"),
      limits.at("constructor"),
      servers.at(0).at("port"),
      servers.at(1).at("port"),
      proxy.at("host"),
      store.at("dir"),
      store.at("key"),
    ];
    expect(parts.map((part) => [part.path, part.value])).toEqual([
      ["limits.eu", 1],
      ["limits.constructor", undefined],
      ["servers.0.port", 80],
      ["servers.1.port", undefined],
      ["proxy.host", undefined],
      ["store.dir", "/d"],
      ["store.key", undefined],
    ]);
    expect(config.entry("db").at("pool")).toBe(config.entries.db.pool);
  });

  test("wakes effects and receivers only when it changes", async () => {
    const { config, source, pools } = open({ pools: { a: { host: "a" }, b: { host: "b" } } });
    const [woken, receiver] = [follow(pools.at("a")), vi.fn()];
    const stop = pools.at("a").at("port").onChange(receiver);
    pools.at("b").at("port").set(1);
    expect(woken).not.toHaveBeenCalled();
    batch(() => [2, 80].map((port) => pools.at("a").at("port").set(port)));
    expect(receiver).not.toHaveBeenCalled();
    woken.mockClear();

    source.data.pools.a.port = 3;
    await config.reload();
    expect(woken.mock.calls).toEqual([[{ host: "a", port: 3 }]]);
    expect(receiver.mock.calls).toEqual([[3, 80, "pools.a.port"]]);
    stop();
    pools.at("a").set(undefined);
    expect(woken).toHaveBeenLastCalledWith(undefined);
    expect(receiver).toHaveBeenCalledOnce();
  });

  test("shows a silent write at once, and wakes nobody until it is announced", () => {
    const { config, limits } = open({ limits: { eu: 1 } });
    const eu = limits.at("eu");
    const woken = follow(eu);
    eu.setSilently(2);
    eu.modifySilently((limit) => limit + 1);
    config.set("db.pool", 5);
    expect([eu.value, eu.peek(), woken.mock.calls]).toEqual([3, 3, []]);
    eu.set(3);
    expect(woken.mock.calls).toEqual([[3]]);
  });

  test("is set alone: its neighbours follow their sources, and are not saved", async () => {
    const environment = { APP_LIMITS__asia: "5" };
    const { config, source, limits } = open({ limits: { us: 1 } }, [], [vars(environment)]);
    limits.at("eu").value = 2;
    source.data.limits.us = 7;
    await config.reload();
    expect(limits.value).toEqual({ us: 7, asia: 5, eu: 2 });
    await config.save();
    expect(source.data).toEqual({ limits: { us: 7, eu: 2 } });
  });

  test("takes input, and makes what is around it", async () => {
    const { config, source, waits, proxy, servers, pools } = open();
    waits.at("db").set("5s");
    proxy.at("host").set("p");
    servers.at(0).set({ host: "a" });
    pools.at("__proto__").at("host").set("x");
    pools.at("__proto__").set(undefined);
    servers.at(0).modify((server) => {
      server.host += "b";
    });
    expect(waits.value).toEqual({ db: 5000 });
    await config.save();
    expect(source.data).toEqual({
      waits: { db: "5s" },
      proxy: { host: "p" },
      servers: [{ host: "ab" }],
    });
  });

  test("is checked, with its own path", () => {
    const { config, limits, servers, proxy, store } = open();
    const before = config.value;
    const pathsOf = (write) => failure(write).issues.map(({ path }) => path);
    expect(pathsOf(() => limits.at("eu").set("x"))).toEqual(["limits.eu"]);
    expect(pathsOf(() => proxy.at("port").set(1))).toEqual(["proxy.host"]);
    expect(pathsOf(() => store.at("key").set("k"))).toEqual(["store.key"]);
    expect(messages(() => servers.at(2).set({ host: "a" }))).toEqual([
      "servers.2: the list has 0 items, so the next index is 0.",
    ]);
    expect(config.value).toBe(before);
  });

  test.each([
    [({ tokens }) => tokens.at("a"), "tokens is a secret"],
    [({ store }) => store.at("key").at("length"), "store.key is a secret"],
    [({ proxy }) => proxy.at("hots"), "proxy has no field hots. Did you mean host?"],
    [({ servers }) => servers.at(-1), "takes an index from 0"],
    [({ servers }) => servers.at("host"), "takes an index from 0"],
    [({ config }) => config.entry("db").at("pol"), "Did you mean db.pool?"],
  ])("that cannot be is a TypeError: %#", (reach, message) => {
    expect(() => reach(open())).toThrow(TypeError);
    expect(() => reach(open())).toThrow(message);
  });
});

describe("revert on a part", () => {
  test("drops its change, and keeps the others", () => {
    const { config, limits } = open({ limits: { eu: 1, us: 1, gone: 1 } });
    limits.set({ eu: 2, us: 2, added: 2 });
    for (const key of ["eu", "gone", "added"]) limits.at(key).revert();
    expect(limits.value).toEqual({ eu: 1, us: 2, gone: 1 });
    limits.at("us").revert();
    expect(config.saveStatus.value.unsaved).toEqual([]);
  });

  test("finds an item that has moved, and takes a new one out", () => {
    const { servers } = open({ servers: [{ host: "a" }, { host: "b", port: 2 }] });
    servers.modify((draft) => {
      draft.shift();
      draft[0].port = 3;
      draft.push({ host: "c", port: 9 });
    });
    servers.at(0).at("port").revert();
    servers.at(1).at("port").revert();
    expect(servers.value).toEqual([
      { host: "b", port: 2 },
      { host: "c", port: 80 },
    ]);
    servers.at(1).revert();
    expect(servers.value).toEqual([{ host: "b", port: 2 }]);
  });
});

describe("unset on a part", () => {
  test("shows what the other sources give, and the save removes just its key", async () => {
    const lower = doc("limits = { eu = 1, same = 5 }");
    const { config, source, limits, servers, proxy } = open(
      {
        limits: { eu: 2, us: 2, same: 5, env: 2, kept: 2 },
        servers: [{ host: "a", port: 80 }, { host: "b" }],
        proxy: { host: "p", port: 1 },
      },
      [lower],
      [vars({ APP_LIMITS__env: "9" })],
    );
    for (const key of ["eu", "us", "same", "env", "none"]) limits.at(key).unset();
    servers.at(0).at("port").unset();
    servers.at(1).unset();
    proxy.at("port").unset();
    const expected = {
      limits: { eu: 1, same: 5, env: 9, kept: 2 },
      servers: [{ host: "a", port: 80 }],
      proxy: { host: "p", port: 80 },
    };
    expect(config.value).toMatchObject(expected);
    expect(limits.at("eu").explain().source).toBe("app.toml");
    await config.save();
    expect(source.data).toEqual({
      limits: { kept: 2 },
      servers: [{ host: "a" }],
      proxy: { host: "p" },
    });
    expect(config.value).toMatchObject(expected);
  });

  test("is refused for what is required", () => {
    const { proxy } = open({ proxy: { host: "p" } });
    expect(failure(() => proxy.at("host").unset()).issues).toMatchObject([{ code: "missing" }]);
  });
});

test("explain on a part names its own source, key and line", () => {
  const lower = doc('[limits]\neu = 1\nus = 1\n[[servers]]\nhost = "a"');
  const { limits, servers } = open({}, [lower], [vars({ APP_LIMITS__eu: "3" })]);
  const inFile = (value, key, line) => ({ value, source: "app.toml", key, line });
  expect(limits.at("eu").explain()).toEqual({
    value: 3,
    source: "env",
    key: "APP_LIMITS__eu",
    shadowed: [inFile(1, "limits.eu", 2)],
  });
  limits.at("eu").set(4);
  expect(limits.at("eu").explain()).toMatchObject({ source: "override", shadowed: { length: 2 } });
  expect(limits.at("us").explain()).toEqual({ ...inFile(1, "limits.us", 3), shadowed: [] });
  expect(limits.at("none").explain()).toEqual({
    value: undefined,
    source: "default",
    shadowed: [],
  });
  servers.modify((draft) => void draft.unshift({ host: "new", port: 1 }));
  expect(servers.at(0).explain().source).toBe("override");
  expect(servers.at(1).at("host").explain()).toMatchObject({ value: "a", line: 5 });
  expect(servers.at(1).at("port").explain()).toMatchObject({ value: 80, source: "default" });
});

describe("origin", () => {
  test("changes when the source does, even if the value does not", async () => {
    const folder = tempFolder({ "app.toml": "[db]\npool = 4\n" });
    const source = file(folder.path("app.toml"), { name: "app.toml", writable: true });
    const config = createStore(App, { sources: [source] });
    const { pool } = config.entries.db;
    expect(pool.origin).toBe(pool.origin);
    const woken = follow(pool.origin);
    config.set("limits", { eu: 1 });
    pool.set(4);
    await config.save();
    folder.write("app.toml", "\n[db]\npool = 4\n");
    await config.reload();
    pool.unset();
    expect(woken.mock.calls.flat()).toEqual([
      { source: "override" },
      { source: "app.toml", key: "db.pool", line: 2 },
      { source: "app.toml", key: "db.pool", line: 3 },
      { source: "default" },
    ]);
  });

  test("is fresh after a silent write, but wakes nobody", () => {
    const { config, limits } = open({ limits: { eu: 1 } });
    const { origin } = limits.at("eu");
    const woken = follow(origin);
    limits.at("eu").setSilently(2);
    config.set("db.pool", 5);
    expect([origin.value, woken.mock.calls]).toEqual([{ source: "override" }, []]);
    config.notify();
    expect(woken).toHaveBeenCalledOnce();
  });
});

describe("text", () => {
  const Point = t.custom({
    from: t.string(),
    parse: (text) => ({ x: Number(text.slice(1)) }),
    format: ({ x }) => `x${x}`,
  });

  test.each([
    [t.integer(), " 1_000 ", 1000, "1000"],
    [t.boolean(), "off", false, "false"],
    [t.string(), " 5 ", " 5 ", " 5 "],
    [t.duration(), "90s", 90_000, "1m30s"],
    [t.bytes(), "2 KiB", 2048, "2KiB"],
    [t.bigint(), "9007199254740993", 9007199254740993n, "9007199254740993"],
    [t.enum(["darkBlue"]), "dark-blue", "darkBlue", "darkBlue"],
    [t.list(t.integer()), "1,2", [1, 2], "1, 2"],
    [t.list(t.string()), '["a,b"]', ["a,b"], '["a,b"]'],
    [t.optional(t.list(t.string())), "[]", [], "[]"],
    [t.map(t.duration()), '{"a": "1s"}', { a: 1000 }, '{"a":"1s"}'],
    [t.optional(Server), '{"host": "a"}', { host: "a", port: 80 }, '{"host":"a","port":80}'],
    [t.optional(t.integer()), "", undefined, ""],
    [t.oneOf([false, t.bytes()]), "no", false, "false"],
    [Point, "x5", { x: 5 }, "x5"],
  ])("is read as a variable is, and reads back: %#", (field, text, value, back) => {
    const config = createStore(table({ x: t.optional(field), map: t.map(field, { default: {} }) }));
    for (const entry of [config.entries.x, config.entries.map.at("key")]) {
      entry.setText(text);
      expect([entry.value, entry.toText()]).toEqual([value, back]);
      entry.revert();
      entry.setText(back);
      expect(entry.value).toEqual(value);
    }
  });

  test("sets a whole table, and a field that has no variable", () => {
    const config = createStore(
      table({ db: table({ pool: t.integer({ default: 1, env: false }) }) }),
    );
    config.entry("db").setText('{"pool": 2}');
    expect(config.entry("db").toText()).toBe('{"pool":2}');
    config.entries.db.pool.setText("3");
    expect(config.get("db.pool")).toBe(3);
  });

  test("that is wrong is refused, and toText follows the value", () => {
    const { pool } = open().db;
    const texts = [];
    effect(() => void texts.push(pool.toText()));
    expect(messages(() => pool.setText("many"))).toEqual([
      'db.pool: expected an integer, got "many".',
    ]);
    expect(() => pool.setText("")).toThrow("db.pool: expected an integer");
    expect(() => pool.setText(5)).toThrow(TypeError);
    pool.setText("5");
    expect(texts).toEqual(["4", "5"]);
  });

  test("never shows a secret, and what stands for one does not replace it", () => {
    const { store, tokens } = open();
    store.setText('{"kind": "s3", "key": "hunter2"}');
    const key = store.at("key");
    expect([store, key, tokens].map((entry) => entry.toText())).toEqual(Array(3).fill("[secret]"));
    key.setText(key.toText());
    expect(key.value.reveal()).toBe("hunter2");
    key.setText("rotated");
    expect(key.value.reveal()).toBe("rotated");
  });
});

describe("a receiver that is declared inside an entry is called", () => {
  test("in an optional table, as that comes and goes", () => {
    const onChange = vi.fn();
    const Gateway = table({ host: t.string({ onChange }), port: t.port({ default: 80 }) });
    const { entries } = createStore(table({ proxy: t.optional(Gateway) }));
    for (const next of [{ host: "a" }, { host: "a", port: 1 }, { host: "b" }, undefined])
      entries.proxy.set(next);
    expect(onChange.mock.calls).toEqual([
      ["a", undefined, "proxy.host"],
      ["b", "a", "proxy.host"],
      [undefined, "b", "proxy.host"],
    ]);
  });

  test("in a union, for its own variant alone, and once where variants share it", () => {
    const [onDisk, onS3, onShared] = [vi.fn(), vi.fn(), vi.fn()];
    const size = t.integer({ default: 1, onChange: onShared });
    const variants = {
      disk: table({ path: t.string({ onChange: onDisk }), size }),
      s3: table({ path: t.string({ onChange: onS3 }), size }),
    };
    const config = createStore(
      table({ store: t.union("kind", variants, { default: { kind: "disk", path: "a" } }) }),
    );
    config.set("store", { kind: "s3", path: "b", size: 2 });
    expect([onDisk, onS3, onShared].map(({ mock }) => mock.calls)).toEqual([
      [[undefined, "a", "store.path"]],
      [["b", undefined, "store.path"]],
      [[2, 1, "store.size"]],
    ]);
  });

  test("in a secret table, with secrets", () => {
    const onChange = vi.fn();
    const login = t.secret(table({ password: t.string({ default: "a", onChange }) }));
    createStore(table({ login })).set("login", { password: "b" });
    const [[value, previous, path]] = onChange.mock.calls;
    expect([value, previous]).toEqual([expect.any(Secret), expect.any(Secret)]);
    expect([value.reveal(), previous.reveal(), path]).toEqual(["b", "a", "login.password"]);
  });

  test("but an optional table's own is called just once, with all of it", () => {
    const onChange = vi.fn();
    const config = createStore(table({ proxy: t.optional(Server.with({ onChange })) }));
    config.set("proxy", { host: "a" });
    expect(onChange.mock.calls).toEqual([[{ host: "a", port: 80 }, undefined, "proxy"]]);
  });
});
