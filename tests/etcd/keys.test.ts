import { readFileSync } from "node:fs";
import { inspect } from "node:util";
import fc from "fast-check";
import { createStore, effect, loadStore, Secret, t, table, values } from "setpoint";
import { etcd } from "setpoint/etcd";
import { describe, expect, test, vi } from "vitest";
import { open, rejection, until } from "../support/remote.js";
import { cli } from "../tools/support.js";
import { clientOf, putAll, sharedEtcd } from "./support.js";

const fresh = sharedEtcd();
const watch = { watch: true };
const app = (client, options) => etcd(client, { prefix: "/app", writable: true, ...options });

const App = table({
  db: table({ pool: t.integer({ default: 1 }), maxIdle: t.integer({ default: 1 }) }),
  limits: t.map(t.integer(), { default: {} }),
  note: t.optional(t.string()),
  extra: t.optional(t.unknown()),
});

describe("the key layout", () => {
  const keys = JSON.parse(readFileSync(new URL("fixtures/keys.json", import.meta.url), "utf8"));
  const Every = table({
    big: t.bigint({ default: 0n }),
    cache: t.boolean({ default: true }),
    db: table({
      maxIdle: t.integer({ default: 0 }),
      password: t.optional(t.secret(t.string())),
      timeout: t.duration({ default: 0 }),
    }),
    extra: t.unknown({ default: 0 }),
    hosts: t.list(t.string(), { default: [] }),
    level: t.enum(["all", "readOnly"], { default: "all" }),
    limits: t.map(t.integer(), { default: {} }),
    pin: t.string({ default: "" }),
    model: t.string({ default: "", key: ["planes", "model_id"] }),
    retries: t.optional(t.integer(), { default: 3 }),
    start: t.date({ default: "2000-01-01" }),
    store: t.union(
      "kind",
      { none: table({}), s3: table({ bucket: t.string() }) },
      { default: { kind: "none" } },
    ),
  });
  const value = {
    big: 9007199254740995n,
    cache: false,
    db: { maxIdle: 8, password: new Secret("hunter2"), timeout: 90_000 },
    extra: { id: 9007199254740995n, on: true },
    hosts: ["a, b", "c"],
    level: "readOnly",
    limits: { "eu/west": 1 },
    pin: "007",
    model: "A320",
    retries: undefined,
    start: new Date("2026-03-01"),
    store: { kind: "s3", bucket: "logs" },
  };

  test("is read as promised", async () => {
    const { client } = await fresh(keys);
    const { config } = await open(Every, app(client, { allowSecrets: true }));
    expect(config.value).toEqual(value);
    expect(config.value.db.password.reveal()).toBe("hunter2");
  });

  test("is written as promised, in one transaction", async () => {
    const { client } = await fresh();
    const { config } = await open(Every, app(client, { allowSecrets: true }));
    config.modify((draft) => void Object.assign(draft, value));
    await config.save();
    expect(await client.getAll().strings()).toEqual(keys);
    const { kvs } = await client.getAll().exec();
    expect(new Set(kvs.map((kv) => kv.mod_revision)).size).toBe(1);
    expect(config.explain("db.maxIdle")).toMatchObject({ source: "etcd", key: "/app/db/maxIdle" });
  });
});

describe("reading", () => {
  test.each(["/app", "/app/"])("the prefix %s does not reach /application", async (prefix) => {
    const { client } = await fresh({ "/app/db/pool": 8, "/application/note": "x", "/app": "y" });
    const { config } = await open(App, etcd(client, { prefix }));
    expect(config.value).toMatchObject({ db: { pool: 8 }, note: undefined });
  });

  test("keys match in any case style, and explain names them", async () => {
    const { client } = await fresh({ "/app/DB/pool": 2, "/app/db/max_idle": 3 });
    const { config, warnings } = await open(App, app(client));
    expect(config.value.db).toEqual({ pool: 2, maxIdle: 3 });
    expect(config.explain("db.maxIdle").key).toBe("/app/db/max_idle");
    expect(warnings).toEqual([]);
  });

  test.each([
    [{ "/app/db/pool": "many" }, "etcd /app/db/pool  db.pool: expected"],
    [{ "/app/db/pol": "1" }, "etcd /app/db/pol  db.pol is not a setting. Did you mean db.pool?"],
    [{ "/app/db": "{}" }, "etcd /app/db  A table has no key of its own"],
    [{ "/app/limits/eu": "1" }, "Put all of it in the key /app/limits."],
    [{ "/app/db/maxIdle": "1", "/app/db/max_idle": "2" }, "db.maxIdle is given twice"],
    [{ "/app/note": Buffer.from([0xe9]) }, "etcd /app/note  note: the value is not valid UTF-8"],
    [{ "/app/extra": '{"a": 1' }, "etcd /app/extra  extra: the value is not valid JSON"],
  ])("%j is an error that names the key, even if optional", async (keys, message) => {
    const { client } = await fresh(keys);
    const error = await rejection(open(App, app(client, { optional: true })));
    expect(error.message).toContain(message);
  });

  test.each([
    ["old", { aliases: ["old"] }],
    ["aged", { aliases: ["aged"] }],
    ["old/db", { aliases: [["old", "db"]] }],
    ["aged/db", { aliases: [["aged", "db"]] }],
  ])(
    "a table is read whole while some of its keys are under its alias %s",
    async (alias, options) => {
      const members = { host: t.string({ default: "" }), pool: t.integer({ default: 1 }) };
      const Renamed = table({ db: table(members, options) });
      const { client } = await fresh({ [`/app/${alias}/host`]: "x" });
      const { config, warnings } = await open(Renamed, app(client), watch);
      await client.put("/app/db/pool").value(8);
      await until(() => expect(config.value.db).toEqual({ host: "x", pool: 8 }));
      expect(config.explain("db.host").key).toBe(`/app/${alias}/host`);
      expect(config.explain("db.pool").key).toBe("/app/db/pool");

      config.set("db", { host: "y", pool: 9 });
      await config.save();
      await config.reload();
      expect(config.value.db).toEqual({ host: "y", pool: 9 });
      expect(await client.getAll()).toEqual({ [`/app/${alias}/host`]: "y", "/app/db/pool": "9" });
      expect(warnings).toEqual([]);

      await cli({ table: Renamed, sources: [app(client)] }, "unset db");
      expect(await client.getAll()).toEqual({});
    },
  );

  test("two keys for one entry are named alike, whichever came first", async () => {
    const { client } = await fresh({ "/app/note": "a" });
    const { errors } = await open(App, app(client), watch);
    await client.put("/app/NOTE").value("b");
    const { message } = await rejection(open(App, app(client)));
    await until(() => expect(errors.map((error) => error.message)).toEqual([message]));
  });

  test("unknownKeys covers keys of every kind that have no place", async () => {
    const { client } = await fresh({ "/app/db": "", "/app/x/y": "", "/app/x": "", "/app/": "" });
    const { config } = await open(App, app(client, { unknownKeys: "ignore" }));
    expect(config.value.db.pool).toBe(1);
  });

  test("says which key a missing value belongs in", async () => {
    const { client } = await fresh();
    const error = await rejection(open(table({ db: table({ host: t.string() }) }), app(client)));
    expect(error.message).toContain("Set /app/db/host in etcd.");
  });

  test("shows no secret in an error", async () => {
    const { client } = await fresh({
      "/app/a/hunter2": "1",
      "/app/b": '{"hunter2": hunter2}',
      "/app/c": '{"hunter2": 1, "hunter2": 2}',
    });
    const untyped = t.secret(t.unknown());
    const Secrets = table({ a: t.secret(t.map(t.integer())), b: untyped, c: untyped });
    const error = await rejection(open(Secrets, app(client, { allowSecrets: true })));
    expect(error.issues).toHaveLength(3);
    expect(inspect([error, error.issues])).not.toContain("hunter2");
  });

  test("works in a namespace, and at a mount point", async () => {
    const { client } = await fresh({ "team/pool": 2 });
    const source = etcd(client.namespace("team/"), { prefix: "", mountAt: "db", writable: true });
    const { config } = await open(App, source, watch);
    await client.put("team/pool").value(3);
    await until(() => expect(config.value.db.pool).toBe(3));
    config.set("db.maxIdle", 4);
    await config.save();
    expect(await client.get("team/maxIdle")).toBe("4");
  });

  test("refuses mistakes in the program", async () => {
    const { client } = await fresh();
    expect(() => etcd(client)).toThrow(/takes a client and a prefix/);
    expect(() => createStore(App, { sources: [app(client)] })).toThrow(/loadStore/);
    await expect(open(App, app(client, { mountAt: "limits" }))).rejects.toThrow(/at a table/);
  });
});

describe("watching", () => {
  test("no effect sees half of a transaction", async () => {
    const { client } = await fresh();
    const { config } = await open(App, app(client), watch);
    const seen = [];
    effect(() => void seen.push([config.get("db.pool"), config.get("db.maxIdle")]));
    for (let n = 2; n <= 50; n++) {
      await putAll(client, { "/app/db/pool": n, "/app/db/maxIdle": n });
      if (n % 7 === 0) void config.reload();
    }
    await until(() => expect(seen.at(-1)).toEqual([50, 50]));
    expect(seen.filter(([pool, maxIdle]) => pool !== maxIdle)).toEqual([]);
    expect(seen).toEqual(seen.toSorted(([a], [b]) => a - b));
  });

  test("an event costs no read, and reload() makes one", async () => {
    const { client } = await fresh({ "/app/db/pool": 2 });
    const reads = vi.spyOn(client, "getAll");
    const { config } = await open(App, app(client), watch);
    await client.delete().key("/app/db/pool");
    await until(() => expect(config.value.db.pool).toBe(1));
    // The load, and the check of the login before the watch.
    expect(reads).toHaveBeenCalledTimes(2);
    await config.reload();
    expect(reads).toHaveBeenCalledTimes(3);
  });

  test("a heartbeat that finds nothing missed starts no new watch", async () => {
    const { client } = await fresh({ "/app/db/pool": 2, "/app/note": "a", "/app/limits": "{}" });
    const [reads, namespaces] = [vi.spyOn(client, "getAll"), vi.spyOn(client, "namespace")];
    await open(App, app(client, { heartbeat: 5 }), watch);
    await client.put("/other").value(1);
    await until(() => expect(reads.mock.calls.length).toBeGreaterThan(10));
    expect(namespaces).toHaveBeenCalledTimes(1);
  });

  test("an invalid value leaves the last good ones, and shows in status", async () => {
    const { client } = await fresh({ "/app/db/pool": 2 });
    const { config, errors } = await open(App, app(client), watch);
    await putAll(client, { "/app/db/pool": "many", "/app/note": "new" });
    await until(() => expect(config.status.value.error?.issues[0].key).toBe("/app/db/pool"));
    expect(errors).toHaveLength(1);
    expect(config.value).toMatchObject({ db: { pool: 2 }, note: undefined });
    await client.put("/app/db/pool").value(3);
    await until(() => expect(config.value).toMatchObject({ db: { pool: 3 }, note: "new" }));
    expect(config.status.value.error).toBeUndefined();
  });

  test("a store that follows events has what a new store reads", async () => {
    const { client } = await fresh();
    const source = app(client, { unknownKeys: "ignore" });
    const { config } = await open(App, source, watch);
    const texts = {
      "db/pool": ["2", "3", "4"],
      "DB/max-idle": ["5", "6"],
      limits: ['{"eu": 1}', '{"us": 2}'],
      extra: ["text", '{"a": 1}', "[1]", "null", "{broken"],
      stray: ["x", "y"],
    };
    const change = fc.oneof(
      ...Object.entries(texts).map(([key, choices]) =>
        fc.tuple(fc.constant(`/app/${key}`), fc.option(fc.constantFrom(...choices), { freq: 8 })),
      ),
    );
    const outcome = ({ value, status }) => status.value.error?.message ?? value;
    let step = 0;
    for (const [key, text] of fc.sample(change, { seed: 1, numRuns: 150 })) {
      await (text === null ? client.delete().key(key) : client.put(key).value(text));
      await client.put("/app/note").value(`step ${++step}`);
      const read = await loadStore(App, { sources: [source] }).then(outcome, (e) => e.message);
      await until(() => expect(outcome(config)).toEqual(read));
    }
  });

  test("closing one store leaves another on the same source watching", async () => {
    const { client } = await fresh();
    const source = app(client);
    const [closed, running] = [await open(App, source, watch), await open(App, source, watch)];
    await closed.config.close();
    await client.put("/app/db/pool").value(2);
    await until(() => expect(running.config.value.db.pool).toBe(2));
    expect(closed.config.value.db.pool).toBe(1);
  });
});

describe("saving", () => {
  test("needs writable", async () => {
    const { client } = await fresh();
    const { config } = await open(App, etcd(client, { prefix: "/app" }));
    config.set("db.pool", 2);
    expect((await rejection(config.save())).message).toContain("no source is writable");
  });

  test("keeps a key's spelling, and unset deletes it", async () => {
    const { client } = await fresh({ "/app/DB/pool": 2, "/app/db/max_idle": 3, "/app/note": "a" });
    const { config } = await open(App, app(client));
    config.set("db.maxIdle", 4);
    config.unset("note");
    await config.save();
    expect(await client.getAll().strings()).toEqual({
      "/app/DB/pool": "2",
      "/app/db/max_idle": "4",
    });
  });

  test("clients that save different keys of one map at once keep them all", async () => {
    const { client, url } = await fresh({ "/app/limits": '{"old": 0}' });
    const names = ["a", "b", "c", "d", "e", "f"];
    const stores = await Promise.all(names.map(() => open(App, app(clientOf(url)), watch)));
    await Promise.all(
      stores.map(({ config }, index) => {
        config.modify((draft) => {
          draft.limits[names[index]] = index;
        });
        return config.save();
      }),
    );
    const all = { old: 0, a: 0, b: 1, c: 2, d: 3, e: 4, f: 5 };
    expect(await client.get("/app/limits").json()).toEqual(all);
    for (const { config } of stores) await until(() => expect(config.value.limits).toEqual(all));
  });

  test.each([{}, { "/app/min_idle": "1", "/app/max_idle": "10" }])(
    "of two saves at once that together break a rule, one is refused (%j)",
    async (keys) => {
      const Pool = table(
        { minIdle: t.integer({ default: 1 }), maxIdle: t.integer({ default: 10 }) },
        { validate: ({ minIdle, maxIdle }) => minIdle > maxIdle && "min is above max" },
      );
      const { client } = await fresh(keys);
      const start = async () => (await open(Pool, app(client, { keyCase: "snake" }))).config;
      const [one, other] = [await start(), await start()];
      one.set("minIdle", 8);
      other.set("maxIdle", 5);
      const outcomes = await Promise.allSettled([one.save(), other.save()]);
      expect(outcomes.map(({ status }) => status).sort()).toEqual(["fulfilled", "rejected"]);
      const { minIdle, maxIdle } = (await start()).value;
      expect(minIdle).toBeLessThan(maxIdle);
    },
  );

  test("a change to a map whose key has since been broken waits until it is mended", async () => {
    const { client } = await fresh({ "/app/limits": '{"a": 1}' });
    const { config } = await open(App, app(client));
    await client.put("/app/limits").value('{"a": 1, "b": 2');
    config.modify(({ limits }) => void Object.assign(limits, { c: 3 }));
    expect((await rejection(config.save())).issues).toMatchObject([
      { key: "/app/limits", message: expect.stringContaining("its other keys would be lost") },
    ]);
    expect(await client.get("/app/limits")).toBe('{"a": 1, "b": 2');

    await client.put("/app/limits").value('{"a": 1, "b": 2}');
    await config.save();
    expect(await client.get("/app/limits").json()).toEqual({ a: 1, b: 2, c: 3 });
  });

  test("untyped data may change from text to a table", async () => {
    const { client } = await fresh({ "/app/extra": "text" });
    const { config } = await open(App, app(client));
    await client.put("/app/extra").value(5);
    config.set("extra", { a: 1 });
    await config.save();
    expect(await client.get("/app/extra").json()).toEqual({ a: 1 });
  });

  test("refuses a keyCase that is none", async () => {
    const { client } = await fresh();
    expect(() => app(client, { keyCase: "snek" })).toThrow(/^keyCase must be/);
  });

  test("a value that was saved never flickers back", async () => {
    const { client } = await fresh();
    const { config } = await open(App, app(client), watch);
    const seen = [];
    config.entry("db.pool").onChange((pool) => seen.push(pool));
    const pools = Array.from({ length: 30 }, (_, index) => index + 2);
    for (const pool of pools) {
      config.set("db.pool", pool);
      await Promise.all([client.put("/app/note").value(pool), config.save()]);
    }
    expect(seen).toEqual(pools);
  });

  test("strings and untyped data survive exactly", async () => {
    const { client } = await fresh();
    const Data = table({
      text: t.string({ default: "-" }),
      list: t.list(t.string(), { default: [] }),
      any: t.unknown({ default: "-" }),
    });
    const { config } = await open(Data, app(client, { coerce: false }));
    const tricky = ["", " a ", "null", "007", "1", '"a"', "[1", "{}", "a\r\nb\n", "\ufeffa", "a\0"];
    const texts = [
      ...tricky,
      ...fc.sample(fc.string({ unit: "binary" }), { seed: 1, numRuns: 20 }),
    ];
    for (const any of [...texts, 1, 1e21, true, null, [1, "1"], { a: { b: "\ud800" } }]) {
      const text = typeof any === "string" ? any : "";
      config.modify(() => ({ text, list: [text], any }));
      await config.save();
      await config.reload();
      expect(config.value).toEqual({ text, list: [text], any });
      expect(config.explain("any").source).toBe("etcd");
      expect(await client.get("/app/text")).toBe(text);
    }
  });

  test("the other items of a map keep every digit", async () => {
    const { client } = await fresh({ "/app/m": '{"id": 9007199254740995}' });
    const { config } = await open(table({ m: t.map(t.unknown()) }), app(client));
    config.modify(({ m }) => void Object.assign(m, { n: 1 }));
    await config.save();
    await config.reload();
    expect(config.value.m).toEqual({ id: 9007199254740995n, n: 1 });
  });

  test.each([
    ["a cleared string", undefined, "cannot be cleared"],
    ["half a surrogate pair", "\ud800", "surrogate"],
    ["more than etcd takes", "x".repeat(1_700_000), "--max-request-bytes"],
    ["more than its transport takes", "x".repeat(3_000_000), "--max-request-bytes"],
  ])("of %s is refused, and writes nothing", async (_, note, reason) => {
    const { client, url } = await fresh();
    const { config } = await open(App, [values({ note: "below" }), app(client)]);
    config.set("db.pool", 2);
    config.set("note", note);
    expect((await rejection(config.save())).message).toContain(reason);
    expect(await clientOf(url).getAll().count()).toBe(0);
    expect(config.value.db.pool).toBe(2);
  });

  test("of 128 entries works, and of 129 fails cleanly", async () => {
    const { client } = await fresh();
    const names = Array.from({ length: 129 }, (_, index) => `n${index}`);
    const Wide = table(Object.fromEntries(names.map((name) => [name, t.integer({ default: 0 })])));
    const { config } = await open(Wide, app(client));
    for (const name of names) config.set(name, 1);
    expect((await rejection(config.save())).issues).toMatchObject([
      { code: "limit", source: "etcd", message: expect.stringContaining("129 keys") },
    ]);
    expect(await client.getAll().count()).toBe(0);
    config.revert("n0");
    await config.save();
    expect(await client.getAll().count()).toBe(128);
  });
});

describe("the command line", () => {
  const others = { "/app/note": "kept", "/application/db/pool": "9" };

  test.each([
    ["unset db", { "/app/db/pool": "2", "/app/DB/max_idle": "3" }, {}],
    ["unset db.pol", { "/app/db/pol": "2", "/app/db/pool": "3" }, { "/app/db/pool": "3" }],
    ["unset not", { "/app/not": "1" }, {}],
    ["unset old", { "/app/old/a": "1", "/app/old/b": "2" }, {}],
    ["unset limits", { "/app/limits": '{"a": 1' }, {}],
    ['set limits {"b":2}', { "/app/limits": '{"a": 1' }, { "/app/limits": '{"b": 2}' }],
  ])("%s turns %j into %j", async (words, before, after) => {
    const { client } = await fresh({ ...before, ...others });
    const result = await cli({ table: App, sources: [app(client)] }, words);
    expect(result).toMatchObject({ code: 0, err: "" });
    expect(await client.getAll().strings()).toEqual({ ...after, ...others });
  });
});
