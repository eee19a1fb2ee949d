import { copyFileSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { http, t, table, values } from "setpoint";
import { toml } from "setpoint/formats";
import { cached } from "setpoint/node";
import { describe, expect, onTestFinished, test } from "vitest";
import { memory, vars } from "../support/config.js";
import { answer, hangUp, serve, startOrigin } from "../support/origin.js";
import { open, rejection, until } from "../support/remote.js";

const App = table({ pool: t.integer({ default: 1, max: 100 }), note: t.string({ default: "" }) });
const watch = { watch: true };

function cachePath() {
  const folder = mkdtempSync(join(tmpdir(), "setpoint-cache-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return join(folder, "cache.json");
}

/** Runs a store until its cache is written. */
async function fill(declared, sources) {
  const { config, errors } = await open(declared, sources, watch);
  await config.close();
  expect(errors).toEqual([]);
  return config.value;
}

/** Caches a document, then starts again with its server down. */
async function restart(declared, document, { inner, outer, below = [] } = {}) {
  const origin = await startOrigin(serve(document));
  const path = cachePath();
  const sources = [...below, cached(http(origin.url, inner), path, outer)];
  const live = await fill(declared, sources);
  origin.handle = hangUp;
  return {
    live,
    path,
    origin,
    stored: readFileSync(path, "utf8"),
    ...(await open(declared, sources, watch)),
  };
}

describe("starting", () => {
  test("from the cache warns, and converges when the server returns", async () => {
    const { config, warnings, origin, path } = await restart(
      App,
      { pool: 8 },
      { inner: { poll: 5 } },
    );
    expect(config.explain("pool")).toMatchObject({
      value: 8,
      source: `${origin.url} (cached in ${path})`,
    });
    expect(warnings).toMatchObject([
      { source: origin.url, message: expect.stringContaining(path) },
    ]);

    origin.handle = serve({ pool: 9 });
    await until(() =>
      expect(config.explain("pool")).toMatchObject({ value: 9, source: origin.url }),
    );
    await config.close();
    expect(JSON.parse(readFileSync(path, "utf8")).layers[0].data).toEqual({ pool: 9 });
  });

  test("from the cache leaves the other sources free to change", async () => {
    const other = memory();
    const { config } = await restart(App, { pool: 8 }, { below: [other] });
    other.data.note = "new";
    await config.reload();
    expect(config.value).toEqual({ pool: 8, note: "new" });
  });

  test.each([
    [undefined, "does not exist yet"],
    ['{"setpointCache": 1, "sour', "is damaged"],
    ['{"setpointCache": 1, "source": "remote"}', "is damaged"],
    ['{"setpointCache": 2}', "is from a newer release"],
    ['{"setpointCache": 1, "source": "staging"}', "is that of another source"],
  ])("with the server down and the cache %s gives both reasons", async (content, reason) => {
    const { url } = await startOrigin(answer(503));
    const path = cachePath();
    if (content) writeFileSync(path, content);
    const error = await rejection(open(App, cached(http(url, { name: "remote" }), path)));
    expect(error.message).toContain(`status 503. The cache ${path} ${reason}.`);
    const { warnings } = await open(App, cached(http(url, { optional: true }), path));
    expect(warnings).toHaveLength(1);
  });
});

describe("last good data", () => {
  test.each([["{"], [{ pool: 101 }], [{ pol: 2 }]])(
    "is neither replaced by %j nor hides it",
    async (bad) => {
      const { config, origin, path, stored } = await restart(App, { pool: 8 });
      origin.handle = serve(bad);
      await rejection(config.reload());
      await rejection(open(App, cached(http(origin.url), path)));
      await config.close();
      expect(readFileSync(path, "utf8")).toBe(stored);
    },
  );

  test("does not hide an outage from a store that has had live data", async () => {
    const origin = await startOrigin(serve({ pool: 8 }));
    const { config } = await open(App, cached(http(origin.url, { poll: 5 }), cachePath()), watch);
    origin.handle = answer(503);
    await until(() => expect(config.status.value.error?.message).toContain("status 503"));
    expect(config.value.pool).toBe(8);
  });

  test("follows a save, and the inner source's options hold", async () => {
    const Mounted = table({ app: App });
    const inner = memory({ pool: 2, stray: 1 }, { mountAt: "app", unknownKeys: "ignore" });
    const path = cachePath();
    const { config } = await open(Mounted, cached(inner, path), watch);
    config.set("app.pool", 3);
    await config.save();
    await config.close();
    expect(inner.data.pool).toBe(3);
    expect(inner.changed).toBeUndefined();

    inner.load = () => Promise.reject(new Error("down"));
    expect((await open(Mounted, cached(inner, path))).config.value.app.pool).toBe(3);
  });

  test("keeps a source's layers apart", async () => {
    const Limits = table({ limits: t.map(t.integer()) });
    const inner = vars({ APP_LIMITS: '{"eu": 1, "us": 2}', APP_LIMITS__eu: "3" });
    const path = cachePath();
    await fill(Limits, cached(inner, path));
    const down = { ...inner, load: () => Promise.reject(new Error("down")) };
    expect((await open(Limits, cached(down, path))).config.value.limits).toEqual({ eu: 3, us: 2 });
  });
});

describe("the file", () => {
  test("and a new folder are for their owner alone", async () => {
    const path = join(dirname(cachePath()), "new", "cache.json");
    await fill(App, cached(memory(), path));
    expect([path, dirname(path)].map((made) => statSync(made).mode & 0o777)).toEqual([
      0o600, 0o700,
    ]);
  });

  test("keeps aside what was at its path, and does not take over its mode", async () => {
    const path = cachePath();
    writeFileSync(path, "my notes", { mode: 0o644 });
    await fill(App, cached(memory(), path));
    expect(statSync(path).mode & 0o777).toBe(0o600);
    expect(readFileSync(`${path}.replaced.bak`, "utf8")).toBe("my notes");
  });

  test("that cannot be written is reported, and the store runs", async () => {
    const { config, errors } = await open(App, cached(memory({ pool: 2 }), dirname(cachePath())));
    await until(() => expect(errors).toHaveLength(1));
    expect(errors[0].message).toMatch(/The cache .* cannot be written/);
    expect(config.value.pool).toBe(2);
  });

  describe("format", () => {
    const fixture = new URL("fixtures/cache-v1.json", import.meta.url);
    const Typed = table({
      version: t.string(),
      id: t.bigint(),
      start: t.date(),
      extra: t.unknown(),
      db: table({ maxIdle: t.integer(), password: t.optional(t.secret(t.string())) }),
    });
    const options = { name: "settings", format: toml, section: "app", allowSecrets: true };

    test("is written as promised", async () => {
      const document = `[app]
        version = 2.50
        id = 9007199254740995
        start = 2026-03-01T10:00:00Z
        extra = { ceiling = inf }
        db = { max_idle = 8, password = "hunter2" }`;
      const { stored } = await restart(Typed, document, { inner: options });
      // The location is the one key that the first release did not write.
      const location = / {2}"location": "[\da-f]{64}",\n/;
      expect(stored).toMatch(location);
      expect(stored.replace(location, "")).toBe(readFileSync(fixture, "utf8"));
    });

    test("is read as promised", async () => {
      const path = cachePath();
      copyFileSync(fixture, path);
      const { url } = await startOrigin(hangUp);
      const { config, warnings } = await open(Typed, cached(http(url, options), path));
      expect(config.value).toEqual({
        version: "2.50",
        id: 9007199254740995n,
        start: new Date("2026-03-01T10:00:00Z"),
        extra: { ceiling: Infinity },
        db: { maxIdle: 8, password: undefined },
      });
      expect(warnings[0].message).toContain("no value for db.password");
    });
  });
});

describe("secrets", () => {
  const secret = (options) => t.optional(t.secret(t.string()), options);
  const login = table({ user: t.string(), apiKey: secret({ aliases: ["token", ["old", "key"]] }) });
  const store = t.union("kind", {
    s3: table({ auth: login }),
    disk: table({ auth: table({ user: t.string(), apiKey: t.string() }) }),
  });
  const me = { user: "me" };
  const mine = { ...me, apiKey: "hunter2" };
  const inner = { allowSecrets: true, unknownKeys: "ignore" };

  const cases = [
    ["another case style", login, { ...me, "API-KEY": "hunter2" }, me],
    ["an alias", login, { ...me, token: "hunter2" }, me],
    ["an alias that is a path", login, { ...me, Old: { KEY: "hunter2" } }, me],
    ["a misspelt key", login, { ...me, apiKye: "hunter2" }, me],
    ["a table as JSON text", login, JSON.stringify(mine), me],
    ["an optional table", t.optional(login), mine, me],
    ["a list", t.list(login), [mine, mine], [me, me]],
    ["a list as JSON text", t.list(login), JSON.stringify([mine]), [me]],
    ["a list of one", t.list(login), mine, [me]],
    ["a map", t.map(login), { "a.b": mine }, { "a.b": me }],
    ["a map of secrets", t.map(t.secret(t.string()), { default: {} }), { a: "hunter2" }, {}],
    [
      "the keys of a secret map",
      t.optional(t.secret(t.map(t.integer()))),
      { hunter2: 1 },
      undefined,
    ],
    ["a secret table", t.optional(t.secret(login)), { user: "hunter2" }, undefined],
    ["one variant of a union", store, { kind: "s3", auth: mine }, { kind: "s3", auth: me }],
    ["a custom type", t.custom({ from: login, parse: ({ user }) => user }), mine, "me"],
  ];

  test.each(cases)("stay off the disk in %s", async (_, x, raw, expected) => {
    const { stored, config } = await restart(table({ x }), { x: raw }, { inner });
    expect(stored).not.toContain("hunter2");
    expect(config.value.x).toEqual(expected);
  });

  test.each(cases)("are kept on request in %s", async (_, x, raw) => {
    const outer = { allowSecrets: true };
    const { live, config, warnings } = await restart(table({ x }), { x: raw }, { inner, outer });
    expect(config.value).toEqual(live);
    expect(warnings[0].message).not.toContain("no value");
  });

  test("that are kept are revealed as they were", async () => {
    const { config } = await restart(login, mine, { inner, outer: { allowSecrets: true } });
    expect(config.value.apiKey.reveal()).toBe("hunter2");
  });

  test("stay off the disk in another section", async () => {
    const document = { app: { pool: 2 }, other: { password: "hunter2" } };
    const { stored, config } = await restart(App, document, { inner: { section: "app" } });
    expect(stored).not.toContain("hunter2");
    expect(config.value.pool).toBe(2);
  });

  test("stay off the disk in a union whose tag another source gives", async () => {
    const below = [memory({ x: { kind: "s3", auth: { user: "base" } } })];
    const Stored = table({ x: store });
    const withSecret = await restart(Stored, { x: { auth: mine } }, { inner, below });
    expect(withSecret.stored).not.toContain("hunter2");
    expect(withSecret.warnings[0].message).toContain("no value for x");
    const without = await restart(Stored, { x: { auth: me } }, { below });
    expect(without.config.value.x.auth.user).toBe("me");
  });

  test("are not let into the inner source by the cache's allowSecrets", async () => {
    const source = cached(memory(mine), cachePath(), { allowSecrets: true });
    expect((await rejection(open(login, source))).issues[0].code).toBe("secret");
  });
});

test.each([false, true])(
  "keeps no unknown key of a table inside an entry (%s)",
  async (allowSecrets) => {
    const item = table({ n: t.integer({ default: 0 }) });
    const Nested = table({
      list: t.list(item),
      map: t.map(t.list(item)),
      maybe: t.optional(item),
      chosen: t.union("kind", { a: item }),
      login: t.optional(t.secret(item)),
    });
    const stray = { n: 1, password: "hunter2" };
    const document = {
      list: [stray, { password: "hunter2" }],
      map: { a: [stray], b: [] },
      maybe: stray,
      chosen: { kind: "a", ...stray },
      login: stray,
    };
    const inner = { unknownKeys: "ignore", allowSecrets: true };
    const { live, stored, config } = await restart(Nested, document, {
      inner,
      outer: { allowSecrets },
    });
    expect(stored).not.toContain("hunter2");
    expect({ ...config.value, login: 0 }).toEqual({ ...live, login: 0 });
    expect(config.value.login?.reveal()).toEqual(allowSecrets ? { n: 1 } : undefined);
  },
);

test("keeps a variable's JSON as a whole value, not as patches", async () => {
  const Keys = table({ x: t.map(table({ v: t.integer() }), { combine: "replace" }) });
  const lower = values({ x: { revoked: { v: 1 } } });
  const inner = vars({ APP_X: '{"fresh": {"v": 2}}' });
  const path = cachePath();
  await fill(Keys, [lower, cached(inner, path)]);
  const down = { ...inner, load: () => Promise.reject(new Error("down")) };
  const { config } = await open(Keys, [lower, cached(down, path)]);
  expect(config.value.x).toEqual({ fresh: { v: 2 } });
});
