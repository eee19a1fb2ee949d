import { createStore, env, t, table, values } from "setpoint";
import { file } from "setpoint/node";
import { describe, expect, test, vi } from "vitest";
import { z } from "zod";
import { memory } from "../support/config.js";
import { rejection, tempFolder } from "../support/files.js";

/** A store whose one entry, `x`, is kept in a file. */
function setUp(name, content, x, { lower, ...options } = {}) {
  const folder = tempFolder({ [name]: content });
  const source = file(folder.path(name), { writable: true, allowSecrets: true, ...options });
  const sources = [values({ x: lower }), source];
  const open = () => createStore(table({ x }), { sources, onWarning() {} });
  return { config: open(), open, read: () => folder.read(name) };
}

/** Saves a value, checks that it loads back, and gives the file's text. */
async function saved(value, ...given) {
  const { config, open, read } = setUp(...given);
  config.set("x", value);
  await config.save();
  expect([config.value.x, open().value.x]).toEqual([value, value]);
  return read();
}

/** Tries to save a value, checks that the file is left alone, and gives the issue. */
async function refused(value, ...given) {
  const { config, read } = setUp(...given);
  config.set("x", value);
  const [issue] = (await rejection(config.save())).issues;
  expect(read()).toBe(given[1]);
  return issue;
}

const counts = t.map(t.integer());

describe("a dotenv file", () => {
  const shared = t.union("kind", {
    text: table({ v: t.string({ default: "none" }) }),
    map: table({ v: counts }),
    number: table({ v: t.integer() }),
  });

  test.each([
    ["a blank of a union", shared, "X_KIND=text\nX_V=a\n", { kind: "text", v: "" }],
    ["a key in a union", shared, "X_KIND=number\nX_V=1\n", { kind: "map", v: {} }],
    ["a key that no name can hold", counts, "X__a=1\n", { a: 1, "b c": 2 }],
    ["a map that loses its last key", counts, "X__a=1\n", {}],
    ["an emptied map with a default", counts.with({ default: { z: 1 } }), "X__a=1\n", {}],
    ["a blank item", t.map(t.enum(["", "a"])), "X__k=a\n", { k: "" }],
    ["a cleared item", t.map(t.optional(t.string())), "X__k=a\n", { k: undefined }],
    ["an emptied table", t.optional(table({ a: t.optional(t.string()) })), "X_A=1\n", {}],
    ["a whole and its parts", t.map(t.unknown()), 'X={"a":1}\nX__b=c\n', { a: 1, b: "c", d: 2 }],
  ])("keeps %s", async (_, field, content, value) => {
    await saved(value, ".env", content, field);
  });

  test("holds as JSON what variables cannot, with its types", async () => {
    const text = await saved({ a: 1, "b c": 2 }, ".env", "X__a=1\n", counts, { coerce: false });
    expect(text).toBe(`X='{"a":1,"b c":2}'\n`);
  });

  test("repeats the lower keys of a map that replaces them", async () => {
    const field = counts.with({ combine: "replace" });
    await saved({ a: 1, b: 2 }, ".env", "", field, { lower: { a: 1 } });
  });

  test("refuses a blank that would load as unset", async () => {
    const { message } = await refused("", ".env", "", t.enum(["", "a"], { default: "a" }));
    expect(message).toMatch(/would load as another/);
  });

  test("refuses to write over a whole list that its items add to", async () => {
    const field = t.list(t.string(), { combine: "merge" });
    const { message } = await refused(["a", "c", "d"], ".env", "X=a,b\nX__1=c\n", field);
    expect(message).toMatch(/in a second place/);
  });

  test("refuses a value that would hide another variable", async () => {
    const field = table({ port: t.string({ default: "" }), serviceHost: t.string() });
    const { config, read } = setUp(".env", "X_SERVICE_HOST=a\n", field);
    config.set("x.port", "tcp://a:80");
    expect((await rejection(config.save())).message).toMatch(/x.serviceHost would not load/);
    expect(read()).toBe("X_SERVICE_HOST=a\n");
  });

  test("takes a secret beside a blank _FILE variable", async () => {
    const { config, read } = setUp(".env", "X_FILE=\nX=old\n", t.secret(t.string()));
    config.set("x", "new");
    await config.save();
    expect(read()).toBe("X_FILE=\nX=new\n");
  });

  test("loads the list that a migration gives as the save writes it", async () => {
    const migrations = [({ OLD }) => ({ X: [OLD] })];
    const { config, open } = setUp(".env", "OLD=a,b\n", t.list(t.string()), { migrations });
    expect(config.value.x).toEqual(["a,b"]);
    await config.save();
    expect(open().value.x).toEqual(["a,b"]);
  });
});

describe("an INI file", () => {
  const renamed = t.integer({ default: 0, aliases: ["old"] });

  test("with a key and its alias is changed where it is read", async () => {
    expect(await saved(5, "a.ini", "x=2\nold=1\n", renamed)).toBe("x=2\nold=5\n");
  });

  test("loses every spelling of a key that is unset", async () => {
    const { config, read } = setUp("a.ini", "old=1\nX=2\nx=3\n", renamed);
    config.unset("x");
    await config.save();
    expect([config.value.x, read()]).toEqual([0, ""]);
  });

  test("holds a list with an apostrophe and a comment sign", async () => {
    await saved(["it's", "a ; b"], "a.ini", "", t.list(t.string(), { default: [] }));
  });

  test("keeps key[] lines, unless an item would lose its type", async () => {
    expect(await saved([1, 2], "a.ini", "x[]=1\n", t.list(t.integer()))).toBe("x[]=1\nx[]=2\n");
    await saved(["a", 5], "a.ini", "x[]=a\n", t.list(t.unknown()));
  });
});

test("an empty YAML document is filled between its markers", async () => {
  const text = await saved(1, "a.yaml", "---\n# c\n...\n", t.integer({ default: 0 }));
  expect(text).toBe("---\n# c\nx: 1\n...\n");
});

describe("new keys follow the habit of", () => {
  const pool = table({ maxIdle: t.integer(), minIdle: t.integer({ default: 0 }) });
  const value = { maxIdle: 1, minIdle: 2 };

  test.each([
    ["an optional table", t.optional(pool), "[x]\n", value],
    ["a union", t.union("kind", { a: pool }), "[x]\nkind = 'a'\n", { kind: "a", ...value }],
    ["a map of tables", t.map(pool), "[x.someKey]\n", { someKey: value }],
    ["a list of tables", t.list(pool), "[[x]]\n", [value]],
  ])("%s", async (_, field, header, value) => {
    const content = `${header}max-idle = 1\n`;
    expect(await saved(value, "a.toml", content, field)).toBe(`${content}min-idle = 2\n`);
  });

  test("the top level, in a profile", async () => {
    const content = "x.max-idle = 1\n[profiles.p]\n";
    expect(await saved(value, "a.toml", content, pool, { profile: "p" })).toMatch("min-idle = 2");
  });
});

describe("a format's refusal names", () => {
  const field = table({ a: t.string({ default: "" }), b: t.string({ default: "", key: "other" }) });

  test.each([
    ["a.ini", "", {}, "1\n2"],
    ["a.ini", "[s.profiles.p]\n", { section: "s", profile: "p" }, "1\n2"],
    ["a.toml", "", { encoding: "windows-1252" }, "日"],
    [".env", "", {}, "\u0001"],
  ])("the setting, in %s with %j and %j", async (name, content, options, b) => {
    const issue = await refused({ a: "fine", b }, name, content, field, options);
    expect(issue).toMatchObject({ path: "x.b", message: expect.stringMatching(/^x.b cannot be/) });
  });

  test("no key of a secret", async () => {
    const tokens = t.optional(t.secret(t.map(t.string())));
    const issue = await refused({ hunter2: "1\n2" }, "a.ini", "", tokens);
    expect(JSON.stringify(issue)).not.toMatch("hunter2");
  });
});

test("a save with nothing to write, or a refused one, creates no folder", async () => {
  const folder = tempFolder();
  const sources = [file(folder.path("new/a.ini"), { writable: true })];
  const config = createStore(table({ x: t.string({ default: "" }) }), { sources });
  config.unset("x");
  await config.save();
  config.set("x", "1\n2");
  await rejection(config.save());
  expect(folder.list()).toEqual([]);
});

describe("an edited list", () => {
  const servers = t.list(
    table({ host: t.string(), dir: t.optional(t.path()), port: t.port({ default: 80 }) }),
  );
  const a = { host: "a", dir: "./a", note: "of a" };
  const b = { host: "b", dir: "./b", note: "of b" };
  const added = { host: "new", port: 80 };

  test.each([
    [
      "an edit and a push",
      (x) => [{ ...x[0], host: "z" }, x[1], added],
      [{ ...a, host: "z" }, b, added],
    ],
    ["a removal and an edit", (x) => [{ ...x[1], host: "z" }], [{ ...b, host: "z" }]],
    [
      "an insertion and an edit",
      (x) => [added, { ...x[0], port: 1 }, x[1]],
      [added, { ...a, port: 1 }, b],
    ],
    ["a shift and a push", (x) => [x[1], added], [b, added]],
    ["a swap", (x) => [x[1], x[0]], [b, a]],
  ])("keeps each item's own keys after %s", async (_, change, expected) => {
    const content = JSON.stringify({ x: [a, b] });
    const { config, read } = setUp("a.json", content, servers, { unknownKeys: "ignore" });
    config.set("x", change(config.value.x));
    await config.save();
    expect(JSON.parse(read()).x).toEqual(expected);
  });

  test("keeps the keys of an item that is edited while the others move", async () => {
    const c = { host: "c" };
    const content = JSON.stringify({ x: [a, b, c] });
    const { config, read } = setUp("a.json", content, servers, { unknownKeys: "ignore" });
    config.set("x", config.value.x.with(1, { ...config.value.x[1], port: 1 }).toReversed());
    await config.save();
    expect(JSON.parse(read()).x).toEqual([c, { ...b, port: 1 }, a]);
  });

  test("writes an item's map whole if it was left to its default", async () => {
    const x = t.list(table({ name: t.string(), sizes: counts.with({ default: { d: 1 } }) }));
    const value = [{ name: "a", sizes: { d: 1, z: 4 } }];
    const content = await saved(value, "a.json", '{"x": [{"name": "a"}]}', x);
    expect(JSON.parse(content).x).toEqual(value);
  });

  test("takes nothing from the list of the same name in another variant", async () => {
    const of = (name) => table({ items: t.list(table({ [name]: t.integer() })) });
    const x = t.union("kind", { one: of("m"), two: of("n") });
    const value = { kind: "two", items: [{ n: 2 }] };
    const content = await saved(value, "a.json", '{"x": {"kind": "one", "items": [{"m": 1}]}}', x);
    expect(JSON.parse(content).x).toEqual(value);
  });

  test("is refused where a forgiving source would skip it for lack of a variable's part", async () => {
    const sources = [
      memory({}, { forgiving: true }),
      env({ prefix: "APP", vars: { APP_X__0__HOST: "e" } }),
    ];
    const config = createStore(table({ x: servers.with({ default: [] }) }), { sources });
    config.set("x", [{ host: "e", port: 1 }]);
    expect((await rejection(config.save())).message).toContain("x.0.host is required");
  });

  /** Starts with variables over a file, changes the list, saves, and gives what the file has. */
  async function savedUnder(folder, x, vars, recipe) {
    const sources = [
      file(folder.path("a.json"), { writable: true, allowSecrets: true }),
      env({ prefix: "APP", vars, allowSecrets: true }),
    ];
    const config = createStore(table({ x }), { sources });
    config.entries.x.modify(recipe);
    await config.save();
    return JSON.parse(folder.read("a.json")).x;
  }

  test("leaves out what a variable has patched into an item", async () => {
    const folder = tempFolder({ "a.json": '{"x": [{"host": "a"}]}' });
    const logins = t.list(table({ host: t.string(), password: t.optional(t.secret(t.string())) }));
    const rename = (x) => {
      x[0].host = "z";
    };
    const vars = { APP_X__0__PASSWORD: "hunter2" };
    expect(await savedUnder(folder, logins, vars, rename)).toEqual([{ host: "z" }]);
  });

  test.each([
    ['{"x": ["f"]}', ["f", "p0", "p1"]],
    ["{}", ["p0", "p1"]],
  ])("leaves out what a variable has appended to %s", async (content, expected) => {
    const folder = tempFolder({ "a.json": content });
    const tags = t.list(t.string(), { combine: "merge", default: ["d"] });
    await savedUnder(folder, tags, { APP_X: "e" }, (x) => [...x, "p0"]);
    expect(await savedUnder(folder, tags, { APP_X: "e" }, (x) => [...x, "p1"])).toEqual(expected);
  });

  test.each([(list) => list, (list) => t.optional(list)])(
    "does not take an appended item for an edit of a removed one (%#)",
    async (wrap) => {
      const folder = tempFolder({ "a.json": '{"x": [{"host": "a"}, {"host": "b"}]}' });
      const x = wrap(servers.with({ combine: "merge" }));
      const vars = { APP_X: '[{"host": "env"}]' };
      expect(await savedUnder(folder, x, vars, (list) => list.toSpliced(1, 1))).toEqual([
        { host: "a" },
      ]);
    },
  );

  test("leaves out what a variable has put in front", async () => {
    const folder = tempFolder({ "a.json": '{"x": ["a", "b", "c"]}' });
    const x = t.list(t.string(), { combine: (lower, higher) => [...higher, ...lower] });
    const written = await savedUnder(folder, x, { APP_X: "e" }, (list) => list.toSpliced(1, 1));
    expect(written).toEqual(["b", "c"]);
  });

  test.each([
    ["moves a patched item", { APP_X__1__PORT: "1" }, (list) => list.slice(1)],
    ["adds to an item of a variable", { APP_X__2__HOST: "e" }, (list) => [...list, added]],
  ])("is refused if it %s", async (_, vars, recipe) => {
    const content = '{"x": [{"host": "a"}, {"host": "b"}]}';
    const folder = tempFolder({ "a.json": content });
    const { message } = await rejection(savedUnder(folder, servers, vars, recipe));
    expect(message).toContain("x cannot be saved: env sets items by their index");
    expect(folder.read("a.json")).toBe(content);
  });

  test("does not bring back under a patch what was unset", async () => {
    const folder = tempFolder({ "a.json": '{"x": ["f1", "f2"]}' });
    const sources = [
      values({ x: ["low"] }),
      file(folder.path("a.json"), { writable: true }),
      env({ prefix: "APP", vars: { APP_X__0: "e" } }),
    ];
    const config = createStore(table({ x: t.list(t.string()) }), { sources });
    config.unset("x");
    config.set("x", [...config.value.x, "p"]);
    await config.save();
    expect(JSON.parse(folder.read("a.json")).x).toEqual(["low", "p"]);
  });

  test("follows the items of a long list that has shifted", async () => {
    const items = Array.from({ length: 250 }, (_, index) => ({ host: `h${index}`, note: index }));
    const content = JSON.stringify({ x: items });
    const { config, read } = setUp("a.json", content, servers, { unknownKeys: "ignore" });
    const rotate = (list) => [...list.slice(1), added];
    config.set("x", rotate(config.value.x));
    await config.save();
    expect(JSON.parse(read()).x).toEqual(rotate(items));
  });

  test("gets a pushed item, and nothing of a variable that replaces it", async () => {
    const folder = tempFolder({ "a.json": '{"x": ["f"]}' });
    const saved = await savedUnder(folder, t.list(t.string()), { APP_X: "e" }, () => ["e", "z"]);
    expect(saved).toEqual(["f", "z"]);
  });
});

test("an edit of an item that another writer has removed is refused", async () => {
  const x = t.map(table({ host: t.string(), weight: t.integer({ default: 1 }) }));
  const { config, open } = setUp("a.json", '{"x": {"b": {"host": "b"}}}', x);
  const other = open();
  config.set("x", {});
  await config.save();
  other.set("x", { b: { host: "b", weight: 5 } });
  expect((await rejection(other.save())).message).toContain("would not load: x.b.host is required");
  expect(open().value.x).toEqual({});
});

test("a forgiving source may give up a required value that a variable gives too", async () => {
  const source = memory({ x: { a: 1 } }, { forgiving: true });
  const sources = [source, env({ prefix: "APP", vars: { APP_X__b: "2" } })];
  const config = createStore(table({ x: counts }), { sources });
  config.unset("x");
  await config.save();
  expect([source.data, config.value.x]).toEqual([{}, { b: 2 }]);
});

describe("a type that the format lacks", () => {
  const when = t.schema(z.date(), { default: new Date(0) });

  test.each([
    ["a.json", "{}", when, new Date(5000)],
    ["a.yaml", "", when, new Date(5000)],
    ["a.toml", "", t.schema(z.bigint(), { default: 0n }), 5n],
    ["a.json", "{}", t.unknown({ default: 0 }), { at: new Date(5000) }],
  ])("is refused (%#)", async (name, content, field, value) => {
    expect(await refused(value, name, content, field)).toMatchObject({ path: "x" });
  });

  test("is saved if the schema makes it again", async () => {
    const coerced = t.schema(z.coerce.date(), { default: new Date(0) });
    expect(await saved(new Date(5000), "a.json", "{}", coerced)).toContain('"1970-01-01T00:00:05');
  });

  test("is refused for a user's own file of text too", async () => {
    const source = memory({}, { file: true, text: true });
    const config = createStore(table({ x: t.unknown({ default: 0 }) }), { sources: [source] });
    config.set("x", { n: 1 });
    expect((await rejection(config.save())).message).toContain("keeps only text");
  });

  test("is saved by a format that has it", async () => {
    expect(await saved(new Date(5000), "a.toml", "", when)).toContain("x = 1970-01-01T00:00:05");
  });
});

describe("a table's rule", () => {
  const pool = (max = {}) =>
    table(
      { min: t.integer({ default: 1 }), max: t.integer({ default: 10, ...max }) },
      { validate: ({ min, max }) => min > max && "min is above max" },
    );
  const REFUSAL = {
    path: "x",
    message: "Not saved, as the result would not load: x: min is above max.",
  };

  test("holds for what two writers save", async () => {
    const { config, open, read } = setUp("a.toml", "", pool());
    const other = open();
    config.set("x.min", 8);
    other.set("x.max", 5);
    await config.save();
    expect((await rejection(other.save())).issues).toMatchObject([REFUSAL]);
    expect(read()).toBe("[x]\nmin = 8\n");
  });

  test("holds inside an entry", async () => {
    const { config, open } = setUp("a.toml", "[x]\nmin = 1\n", t.optional(pool()));
    const other = open();
    config.set("x", { min: 8 });
    other.set("x", { max: 5 });
    await config.save();
    expect((await rejection(other.save())).issues).toMatchObject([REFUSAL]);
  });

  test("holds in a profile, over what others have saved at the top level", async () => {
    const path = tempFolder({ "a.toml": "[profiles.p]\n" }).path("a.toml");
    const [top, inProfile] = [undefined, "p"].map((profile) =>
      createStore(table({ x: pool() }), { sources: [file(path, { writable: true, profile })] }),
    );
    top.set("x.max", 5);
    inProfile.set("x.min", 8);
    await top.save();
    expect((await rejection(inProfile.save())).issues).toMatchObject([REFUSAL]);
  });

  test("does not mind a value that a forgiving source has skipped", async () => {
    const source = memory({ max: "huge" }, { forgiving: true });
    const config = createStore(pool(), { sources: [source], onWarning() {} });
    config.set("min", 2);
    await config.save();
    expect(source.data).toEqual({ max: "huge", min: 2 });
  });

  test("holds without what is never saved", async () => {
    const issue = await refused({ min: 50, max: 100 }, "a.toml", "", pool({ file: false }));
    expect(issue).toMatchObject(REFUSAL);
  });

  test("holds for an autosave, which leaves out silent changes", async () => {
    const folder = tempFolder({ "a.toml": "" });
    const errors = [];
    const sources = [file(folder.path("a.toml"), { writable: true })];
    const onError = (error) => errors.push(...error.issues);
    const config = createStore(table({ x: pool() }), { sources, autosave: true, onError });
    config.setSilently("x.max", 100);
    config.set("x.min", 50);
    await vi.waitFor(() => expect(errors).toMatchObject([REFUSAL]));
    expect(folder.read("a.toml")).toBe("");
    config.notify();
    await config.close();
    expect(folder.read("a.toml")).toBe("[x]\nmin = 50\nmax = 100\n");
  });
});
