import { batch, createStore, effect, t, table } from "setpoint";
import { toJsonSchema, toMarkdown } from "setpoint/tools";
import { describe, expect, test, vi } from "vitest";
import { doc, failure, follow, memory, messages, vars } from "../support/config.js";

const App = table(
  {
    host: t.string({ default: "localhost" }),
    port: t.port({ default: 80 }),
    db: table({ url: t.string(), pool: t.integer({ default: 4 }) }),
  },
  { fallbacks: { "db.url": ({ host }) => `postgres://${host}/app` } },
);

describe("a fallback", () => {
  test("is in force only while nothing else gives the field", () => {
    expect(createStore(App).get("db.url")).toBe("postgres://localhost/app");
    const config = createStore(App, { sources: [vars({ APP_HOST: "a" })] });
    expect(config.explain("db.url")).toEqual({
      value: "postgres://a/app",
      source: "fallback",
      shadowed: [],
    });
    config.set("db.url", "mine");
    config.set("host", "b");
    expect(config.explain("db.url")).toEqual({
      value: "mine",
      source: "override",
      shadowed: [{ value: "postgres://b/app", source: "fallback" }],
    });
    config.revert("db.url");
    expect(config.get("db.url")).toBe("postgres://b/app");

    const given = createStore(App, { sources: [doc('db.url = "given"')] });
    given.set("host", "b");
    expect(given.get("db.url")).toBe("given");
  });

  test.each([
    ["set", (config) => config.set("host", "b")],
    [
      "modify",
      (config) =>
        config.modify((draft) => {
          draft.host = "b";
        }),
    ],
    ["stub", (config) => config.stub({ host: "b" })],
    ["a batch", (config) => batch(() => ["x", "b"].map((host) => config.set("host", host)))],
    ["a reload", (config, source) => Object.assign(source.data, { host: "b" }) && config.reload()],
  ])("follows in the same commit as %s", async (_, change) => {
    const source = memory({ host: "a" });
    const config = createStore(App, { sources: [source] });
    const seen = [];
    effect(() => void seen.push([config.get("host"), config.get("db.url")]));
    const receiver = vi.fn();
    config.onChange(receiver);
    await change(config, source);
    expect(seen).toEqual([
      ["a", "postgres://a/app"],
      ["b", "postgres://b/app"],
    ]);
    expect(receiver.mock.calls.map(([changes]) => changes.map(({ path }) => path))).toEqual([
      ["host", "db.url"],
    ]);
  });

  test("follows a silent write silently, and is announced with it", () => {
    const config = createStore(App);
    const woken = follow(config.entries.db.url);
    config.setSilently("host", "b");
    expect(config.get("db.url")).toBe("postgres://b/app");
    config.set("port", 81);
    expect(woken).not.toHaveBeenCalled();
    config.set("host", "b");
    expect(woken.mock.calls).toEqual([["postgres://b/app"]]);
  });

  test("goes on following after a set of its table that copies it or leaves it out", () => {
    const config = createStore(App);
    config.set("db", { ...config.value.db, pool: 5 });
    config.set("host", "b");
    expect(config.get("db.url")).toBe("postgres://b/app");
    config.set("db.url", "mine");
    config.set("db", { pool: 6 });
    config.set("host", "c");
    expect(config.get("db")).toEqual({ url: "postgres://c/app", pool: 6 });
  });

  test("reads other fallbacks, in any order, and runs only when what it read has changed", () => {
    const id = vi.fn(({ name }) => `${name}-${id.mock.calls.length}`);
    const fields = {
      id: t.string(),
      name: t.string(),
      base: t.string({ default: "a" }),
      other: t.integer({ default: 0 }),
    };
    const config = createStore(
      table(fields, { fallbacks: { id, name: ({ base }) => base.toUpperCase() } }),
    );
    config.set("other", 1);
    config.set("base", "A");
    expect(config.get("id")).toBe("A-1");
    config.set("base", "b");
    expect(config.get("id")).toBe("B-2");
  });

  test("keeps what it made up when a write that it would have followed is refused", async () => {
    let runs = 0;
    const fields = { name: t.string({ default: "a" }), id: t.string() };
    const config = createStore(
      table(fields, {
        fallbacks: { id: ({ name }) => `${name}-${++runs}` },
        validate: ({ name }) => name === "b" && "not b",
      }),
    );
    expect(() => config.set("name", "b")).toThrow("not b");
    await config.reload();
    expect(config.get("id")).toBe("a-1");
  });

  test("takes input, and leaves the field to its default when it returns undefined", () => {
    const fields = {
      fast: t.boolean({ default: false }),
      wait: t.duration({ default: "5s" }),
      note: t.optional(t.string()),
      key: t.secret(t.string()),
    };
    const fallbacks = {
      wait: ({ fast }) => (fast ? "1s" : undefined),
      note: ({ wait }) => `${wait}`,
      key: ({ note }) => note,
    };
    const config = createStore(table(fields, { fallbacks }));
    expect(config.value).toMatchObject({ wait: 5000, note: "5000" });
    config.set("fast", true);
    expect(config.value).toMatchObject({ wait: 1000, note: "1000" });
    expect(config.get("key").reveal()).toBe("1000");
  });

  test("reads its own table wherever that is mounted, and gives way to the app's default", () => {
    const Outer = table({
      a: App,
      b: App.with({ default: { db: { url: "fixed" } } }),
      c: App.with({ default: () => ({ host: "late" }) }),
      d: App.with({ fallbacks: { "db.url": ({ port }) => `:${port}` } }),
    });
    const { value } = createStore(Outer, { sources: [doc('a.host = "x"')] });
    expect(Object.values(value).map(({ db }) => db.url)).toEqual([
      "postgres://x/app",
      "fixed",
      "postgres://late/app",
      ":80",
    ]);
  });
});

describe("what a fallback gives is checked", () => {
  const Ports = table(
    { port: t.port(), admin: t.port() },
    {
      fallbacks: { admin: ({ port }) => port + 1 },
      validate: ({ admin }) => admin === 22 && "that is ssh",
    },
  );

  test("by its field and by the rules, and a refusal changes nothing", () => {
    const config = createStore(Ports, { sources: [doc("port = 80")] });
    expect(failure(() => config.set("port", 65535)).issues).toMatchObject([
      { code: "invalid", path: "admin", source: "fallback" },
    ]);
    expect(messages(() => config.set("port", 21))).toEqual(["that is ssh."]);
    expect(config.value).toEqual({ port: 80, admin: 81 });
  });

  test("with no second issue for a value that it could not read", () => {
    for (const content of ["", 'port = "x"']) {
      const { issues } = failure(() => createStore(Ports, { sources: [doc(content)] }));
      expect(issues.map(({ path }) => path)).toEqual(["port"]);
    }
  });

  test.each([({ token }) => token.reveal(), ({ token }) => JSON.parse(token.reveal())])(
    "and a secret that it has read stays out of the message",
    (port) => {
      const declared = table(
        { token: t.secret(t.string()), port: t.port() },
        { fallbacks: { port } },
      );
      const error = failure(() =>
        createStore(declared, {
          sources: [vars({ APP_TOKEN: "hunter2" }, { allowSecrets: true })],
        }),
      );
      expect(error.issues).toMatchObject([{ path: "port", source: "fallback" }]);
      expect(error.message).not.toContain("hunter2");
    },
  );

  test("and a circle is a TypeError, unless a source breaks it", () => {
    const Both = table(
      { a: t.integer(), b: t.integer() },
      { fallbacks: { a: ({ b }) => b - 1, b: ({ a }) => a + 1 } },
    );
    expect(() => createStore(Both)).toThrow(TypeError);
    expect(() => createStore(Both)).toThrow("a → b → a");
    const config = createStore(Both, { sources: [memory({ b: 5 })] });
    expect(config.explain("b").shadowed).toEqual([{ value: 5, source: "fallback" }]);
    expect(() => config.unset("b")).toThrow(TypeError);
    expect(config.value).toEqual({ a: 4, b: 5 });
  });
});

describe("a fallback is never saved", () => {
  test("when what it reads is", async () => {
    const source = memory();
    const config = createStore(App, { sources: [source] });
    config.set("host", "b");
    config.set("db", { ...config.value.db, pool: 5 });
    expect(config.saveStatus.value.unsaved).toEqual(["host", "db.pool"]);
    await config.save();
    expect(source.data).toEqual({ host: "b", db: { pool: 5 } });
    expect(config.get("db.url")).toBe("postgres://b/app");
  });

  test("and comes back after unset", async () => {
    const source = memory({ db: { url: "given" } });
    const config = createStore(App, { sources: [source] });
    config.unset("db.url");
    config.set("host", "b");
    await config.save();
    expect(source.data.db?.url).toBeUndefined();
    expect(config.get("db.url")).toBe("postgres://b/app");
  });

  const Lists = table(
    { host: t.string(), origins: t.list(t.string()), limits: t.map(t.integer()) },
    { fallbacks: { origins: ({ host }) => [host], limits: ({ host }) => ({ [host]: 1 }) } },
  );

  test.each([
    ["origins", (draft) => void draft.origins.push("x")],
    [
      "limits",
      (draft) => {
        draft.limits.x = 2;
      },
    ],
  ])("as a part of %s", async (path, recipe) => {
    const source = memory();
    const config = createStore(Lists, { sources: [source, vars({ APP_HOST: "foreign" })] });
    config.modify(recipe);
    await expect(config.save()).rejects.toThrow(`${path} cannot be saved: it keeps a part`);
    expect(source.data).toEqual({});
  });

  test("but a list or map in its place is", async () => {
    const source = memory();
    const config = createStore(Lists, { sources: [source, vars({ APP_HOST: "foreign" })] });
    config.set("origins", ["x"]);
    config.set("limits", { x: 1 });
    await config.save();
    config.modify((draft) => {
      draft.limits.y = 2;
    });
    await config.save();
    expect(source.data).toEqual({ origins: ["x"], limits: { x: 1, y: 2 } });
  });
});

test("the tools show the field as computed, not as required", () => {
  expect(toJsonSchema(App).properties.db.required).toBeUndefined();
  expect(toMarkdown(App)).toMatch(/db\.url.*computed/);
});

test.each([
  [() => App.with({ fallbacks: { "db.uri": () => "" } }), "Did you mean url?"],
  [() => App.with({ fallbacks: { db: () => ({}) } }), "db is a table"],
  [() => App.with({ fallbacks: { "host.x": () => "" } }), "Only plain tables"],
  [() => App.with({ fallbacks: { host: "a" } }), "must be a function"],
  [() => t.list(App), "cannot be inside a list"],
  [() => t.optional(table({ inner: App })), "cannot be inside"],
  [() => t.map(App), "cannot be inside"],
  [() => t.secret(App), "cannot be inside"],
  [() => t.union("kind", { app: App }), "cannot be inside"],
  [() => t.custom({ from: App, parse: String }), "cannot be inside"],
])("a mistake in the declaration is a TypeError: %#", (declare, message) => {
  expect(declare).toThrow(TypeError);
  expect(declare).toThrow(message);
});
