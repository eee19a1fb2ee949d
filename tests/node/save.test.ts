import { readFileSync, statSync } from "node:fs";
import { setTimeout as pause } from "node:timers/promises";
import { parse as parseDotenv } from "dotenv";
import JSON5 from "json5";
import { createStore, t, table, values } from "setpoint";
import { file } from "setpoint/node";
import { parse as parseToml } from "smol-toml";
import { describe, expect, test } from "vitest";
import { parse as parseYaml } from "yaml";
import { follow, vars } from "../support/config.js";
import {
  ENDINGS,
  FLAT,
  rejection,
  script,
  tempFolder,
  until,
  watching,
  workIn,
} from "../support/files.js";

const App = table({
  n: t.integer({ default: 0 }),
  theme: t.string({ default: "light" }),
  logLevel: t.string({ default: "" }),
  token: t.string({ default: "" }),
  tags: t.list(t.string(), { default: [] }),
  limits: t.map(t.integer(), { default: {} }),
  ui: table({ a: t.integer({ default: 1 }), fontSize: t.integer({ default: 2 }) }),
  tls: t.optional(table({ cert: t.string(), strict: t.boolean({ default: true }) })),
  store: t.union(
    "kind",
    { memory: table({}), disk: table({ maxSize: t.bytes() }) },
    { default: { kind: "memory" } },
  ),
  wait: t.duration({ default: "1s" }),
  id: t.bigint({ default: 0n }),
  password: t.optional(t.secret(t.string())),
});

function setUp(name, content, options = {}) {
  const folder = tempFolder(content === undefined ? {} : { [name]: content });
  const path = folder.path(name);
  const source = file(path, { writable: true, ...options });
  const open = (...above) => createStore(App, { sources: [source, ...above], onWarning() {} });
  return { folder, path, source, open, config: open(), read: () => folder.read(name) };
}

const COMMENTED = {
  toml: "# top\nn   = 1 # why\n\ntheme = 'dark'\n",
  json: '{\n\t"n":   1, // why\n\t"theme": "dark"\n}',
  json5: "// top\n{ n:   1, /* why */ theme: 'dark', }\n",
  yaml: "# top\nn:   1 # why\n\ntheme: 'dark'\n",
  ini: "; top\nn   = 1 ; why\n\ntheme = dark\n",
  env: "# top\nexport N=1 # why\n\nTHEME='dark'\n",
};

const MULTI_LINE = {
  toml: 'theme = """\none\ntwo"""\nn = 1\n',
  json5: "{\n  theme: 'one\\\ntwo',\n  n: 1,\n}\n",
  yaml: "theme: |\n  one\n  two\nn: 1\n",
  env: 'THEME="one\ntwo"\nN=1\n',
};

const OTHER_PARSERS = { toml: parseToml, json: JSON.parse, json5: JSON5.parse, yaml: parseYaml };

describe.each(ENDINGS)("saving a .%s file", (ending) => {
  const name = `app.${ending}`;
  const text = FLAT[ending];
  const commented = COMMENTED[ending];
  const crlf = (content) => content.replaceAll("\n", "\r\n");

  test.each([
    ["UTF-8", (content) => Buffer.from(content)],
    ["UTF-8 with a BOM and CRLF", (content) => Buffer.from(`\ufeff${crlf(content)}`)],
    ["UTF-16LE", (content) => Buffer.from(`\ufeff${crlf(content)}`, "utf16le")],
    ["UTF-16BE with no BOM", (content) => Buffer.from(content, "utf16le").swap16()],
  ])("changes only the digit, in %s", async (_, encode) => {
    const { folder, path, config } = setUp(name, encode(commented));
    config.set("n", 2);
    await config.save();
    expect(readFileSync(path)).toEqual(encode(commented.replace("1", "2")));
    expect(config.explain("n")).toMatchObject({ source: path, line: 2 });
    expect(folder.list()).toEqual([name]);
  });

  test("writes only what the program set", async () => {
    const { open, read } = setUp(name, text({ n: 1 }));
    const config = open(vars({ APP_TOKEN: "abc" }));
    config.set("theme", "dark");
    await config.save();
    expect(read()).toBe(text({ n: 1, theme: "dark" }));
  });

  test("creates the file and its folder, for values of every kind", async () => {
    const { folder, open, config } = setUp(`a/b/${name}`, undefined, { allowSecrets: true });
    config.set("tags", ["a,b", "c"]);
    config.set("limits", { "eu.example": 1, constructor: 2 });
    config.set("ui.fontSize", 5);
    config.set("tls", { cert: "x", strict: false });
    config.set("store", { kind: "disk", maxSize: "10 MB" });
    config.set("wait", "90s");
    config.set("id", 9007199254740995n);
    config.set("password", "a$bc#1");
    await config.save();
    const { value } = open();
    expect(value).toEqual(config.value);
    expect(value.ui).toEqual({ a: 1, fontSize: 5 });
    expect(value.password.reveal()).toBe("a$bc#1");
    expect(folder.list("a/b")).toEqual([name]);

    config.set("store", { kind: "memory" });
    config.set("tls", undefined);
    config.modify((draft) => void delete draft.limits["eu.example"]);
    await config.save();
    expect(open().value).toEqual(config.value);
  });

  test.each(["NO", "0123", "a # b", "one\nn = 9", "", " x "])("loads %j back", async (theme) => {
    const { open, config, read } = setUp(name, text({ n: 1 }));
    config.set("theme", theme);
    if (ending === "ini" && theme.includes("\n")) {
      expect((await rejection(config.save())).message).toMatch(/INI cannot hold a line end/);
      return expect(read()).toBe(text({ n: 1 }));
    }
    await config.save();
    expect(open().value).toMatchObject({ n: 1, theme });
    if (ending === "env") expect(parseDotenv(read())).toEqual({ N: "1", THEME: theme });
    else if (ending !== "ini")
      expect({ ...OTHER_PARSERS[ending](read()) }).toEqual({ n: 1, theme });
  });

  test.runIf(MULTI_LINE[ending])("replaces a multi-line value in a CRLF file", async () => {
    const { open, config, read } = setUp(name, crlf(MULTI_LINE[ending]));
    config.set("theme", "three\nfour");
    await config.save();
    expect(open().value).toMatchObject({ theme: "three\nfour", n: 1 });
    expect(read()).not.toMatch(/one|two|(?<!\r)\n/);
  });

  test("removes an unset key", async () => {
    const { config, read } = setUp(name, text({ n: 1, theme: "dark" }));
    config.unset("n");
    await config.save();
    expect(read()).toBe(text({ theme: "dark" }));
  });

  test("keeps what two processes save, also in one map", async () => {
    const { path, open } = setUp(name);
    const runs = ["a", "b"].map((key) =>
      script(`
        const App = table({ limits: t.map(t.integer(), { default: {} }) });
        const config = createStore(App, { sources: [file(${JSON.stringify(path)}, { writable: true })] });
        console.log("loaded");
        await new Promise((done) => process.stdin.resume().on("end", done));
        config.modify((draft) => { draft.limits.${key} = 1; });
        await config.save();`),
    );
    await Promise.all(runs.map((run) => run.printed("loaded")));
    for (const { child } of runs) child.stdin.end();
    await Promise.all(runs.map((run) => run.result()));
    expect(open().value.limits).toEqual({ a: 1, b: 1 });
  });

  test("leaves a broken file alone, and saves once it is mended", async () => {
    const { folder, config, read } = setUp(name, text({ n: 1 }));
    const broken = `${text({ n: 1 })}<<<<<<< HEAD\n`;
    folder.write(name, broken);
    config.set("n", 2);
    expect((await rejection(config.save())).issues[0]).toMatchObject({ code: "syntax" });
    expect([read(), folder.list()]).toEqual([broken, [name]]);
    folder.write(name, text({ n: 1, theme: "dark" }));
    await config.save();
    expect(read()).toBe(text({ n: 2, theme: "dark" }));
  });

  test("keeps a date at midnight UTC in any time zone", async () => {
    const folder = tempFolder({ [name]: text({ start: "2025-06-01" }) });
    const run = script(`
      process.env.TZ = "Pacific/Honolulu";
      const App = table({ start: t.date(), end: t.optional(t.date()) });
      const sources = [file(${JSON.stringify(folder.path(name))}, { writable: true })];
      const config = createStore(App, { sources });
      config.set("end", config.value.start);
      await config.save();
      console.log(JSON.stringify(Object.values(createStore(App, { sources }).value)));`);
    expect(JSON.parse(await run.result())).toEqual(Array(2).fill("2025-06-01T00:00:00.000Z"));
  });

  test("is no news to its own watcher, but what others wrote meanwhile is", async () => {
    const { folder, source } = setUp(name, text({ n: 1, theme: "a" }));
    const { config, commits, errors } = watching(App, [source]);
    const reloads = follow(config.status);
    config.set("n", 2);
    await config.save();
    // A second store sees the save arrive, which the first then has had time for too.
    const witness = watching(App, [source]).config;
    config.set("n", 3);
    await config.save();
    await until(() => expect(witness.value.n).toBe(3));
    expect(reloads).not.toHaveBeenCalled();

    folder.write(name, text({ n: 3, theme: "b" }));
    config.set("n", 4);
    await config.save();
    await until(() => expect(commits).toEqual([{ n: 2 }, { n: 3 }, { n: 4 }, { theme: "b" }]));
    expect(errors).toEqual([]);
  });
});

test("a write made during a save is saved by the next", async () => {
  const { config, read } = setUp("app.toml", "n = 1\n");
  config.set("n", 2);
  const saving = config.save();
  config.set("n", 3);
  await saving;
  expect([config.value.n, read()]).toEqual([3, "n = 2\n"]);
  await config.save();
  expect(read()).toBe("n = 3\n");
});

test("close waits for an autosave", async () => {
  const { source, read } = setUp("app.toml", "n = 1\n");
  const { config } = watching(App, [source], { autosave: true });
  config.set("n", 2);
  await config.close();
  expect(read()).toBe("n = 2\n");
});

test("a save that mends a bad edit brings in the rest of that edit", async () => {
  const { folder, source } = setUp("app.toml", "n = 1\n");
  const { config, errors } = watching(App, [source]);
  folder.write("app.toml", 'n = "x"\ntheme = "dark"\n');
  await until(() => expect(errors).toHaveLength(1));
  config.set("n", 2);
  await config.save();
  await until(() => expect(config.value).toMatchObject({ n: 2, theme: "dark" }));
  expect(config.status.value.error).toBeUndefined();
});

test("a save lets an editor finish writing", async () => {
  const { folder, config, read } = setUp("app.toml", 'n = 1\ntheme = "a"\n');
  folder.write("app.toml", "");
  config.set("n", 2);
  const saving = config.save();
  await pause(100);
  folder.write("app.toml", 'n = 1\ntheme = "b"\n');
  await saving;
  expect(read()).toBe('n = 2\ntheme = "b"\n');
});

test("until a reload, the store keeps the text that it loaded for what others changed", async () => {
  const { folder, source } = setUp("app.toml", "theme = 2.50\n");
  const { config, errors } = watching(App, [source], { watch: false });
  folder.write("app.toml", 'theme = "other"\n');
  for (const n of [1, 2]) {
    config.set("n", n);
    await config.save();
  }
  expect([config.value.theme, config.explain("n").line, errors]).toEqual(["2.50", 2, []]);
});

test("nothing to write touches nothing", async () => {
  const { path, config } = setUp("app.toml", "n = 0x1\n");
  const before = statSync(path);
  config.set("n", 1);
  await config.save();
  expect(statSync(path)).toMatchObject({ ino: before.ino, mtimeMs: before.mtimeMs });
});

test("new keys follow keyCase, else the file's habit", async () => {
  for (const [options, key] of [
    [{}, "font_size"],
    [{ keyCase: "kebab" }, "font-size"],
  ]) {
    const { config, read } = setUp("a.toml", 'log_level = "info"\n', options);
    config.set("ui.fontSize", 3);
    await config.save();
    expect(read()).toContain(`[ui]\n${key} = 3\n`);
  }
});

test("a profile in a section is saved to", async () => {
  const content = "[tool.app]\nn = 1\n\n[tool.app.profiles.prod]\nn = 2\n";
  const { open, config, read } = setUp("a.toml", content, { section: "tool.app", profile: "prod" });
  config.set("n", 3);
  await config.save();
  expect(read()).toBe(content.replace("2", "3"));
  config.unset("n");
  await config.save();
  expect(open().value.n).toBe(1);
});

test("a section is not added in the place of a value", async () => {
  const { config, read } = setUp("a.toml", "tool = 1\n", { section: "tool.app" });
  config.set("n", 3);
  expect((await rejection(config.save())).message).toMatch(/a value is in its place/);
  expect(read()).toBe("tool = 1\n");
});

test("a save goes to the file that a search found, or that an entry names", async () => {
  const folder = tempFolder({ "app.toml": "n = 1\n", "x/keep": "" });
  workIn(folder.path("x"));
  const Named = table({ n: t.integer({ default: 0 }), path: t.optional(t.string()) });
  const save = (n, ...sources) => {
    const config = createStore(Named, { sources });
    config.set("n", n);
    return config.save();
  };
  await save(2, file("app.toml", { search: "up", writable: true }));
  expect(folder.read("app.toml")).toBe("n = 2\n");
  const named = file({ from: "path" }, { writable: true });
  await save(3, named, values({ path: "../app.toml" }));
  expect(folder.read("app.toml")).toBe("n = 3\n");
  expect((await rejection(save(4, named))).message).toMatch(/no file to save to/);
});

test.each([
  ["windows-1252", [0xe9], "€é", [0x80, 0xe9]],
  ["shift_jis", [0x93, 0xfa], "本", [0x96, 0x7b]],
])("a file in %s stays so", async (encoding, comment, theme, written) => {
  const bytes = (value) =>
    Buffer.concat(["# ", comment, '\ntheme = "', value, '"\n'].map((part) => Buffer.from(part)));
  const { path, config } = setUp("app.toml", bytes("a"), { encoding });
  config.set("theme", theme);
  await config.save();
  expect(readFileSync(path)).toEqual(bytes(written));
  config.set("theme", "😀");
  expect((await rejection(config.save())).message).toContain(`cannot be written in ${encoding}`);
  expect(readFileSync(path)).toEqual(bytes(written));
});

test.each([
  [{ writable: undefined }, "theme", /no source is writable/],
  [{}, "password", /allowSecrets/],
  [{ maxBytes: 10 }, "theme", /larger than 10 bytes/],
  [{ format: { parse: JSON.parse } }, "theme", /no edit function/],
])("with %j, saving %s is refused", async (options, path, reason) => {
  const { config, read } = setUp("app.json", "{}", options);
  config.set(path, "hunter2");
  const { message } = await rejection(config.save());
  expect(message).toMatch(reason);
  expect(message).not.toContain("hunter2");
  expect(read()).toBe("{}");
});

describe("variables in a dotenv file", () => {
  const limit = (key, value) => (config) =>
    config.modify((draft) => {
      if (value === undefined) delete draft.limits[key];
      else draft.limits[key] = value;
    });

  test.each([
    [
      "keep their spelling",
      "app__ui__font_size=1\n",
      (c) => c.set("ui.fontSize", 3),
      "app__ui__font_size=3\n",
    ],
    ["of others stay", "N=7\n", (c) => c.set("n", 3), "N=7\nAPP_N=3\n"],
    ["that are blank are filled", "APP_N=\n", (c) => c.set("n", 3), "APP_N=3\n"],
    ["given twice become one", "APP_N=1\napp_n=2\n", (c) => c.set("n", 3), "app_n=3\n"],
    [
      "for items get another",
      "APP_LIMITS__eu=1\n",
      limit("us", 2),
      "APP_LIMITS__eu=1\nAPP_LIMITS__us=2\n",
    ],
    [
      "for items are removed",
      "APP_LIMITS__eu=1\nAPP_LIMITS__us=2\n",
      limit("eu"),
      "APP_LIMITS__us=2\n",
    ],
    [
      "in JSON stay JSON",
      `APP_LIMITS='{"eu": 1}'\n`,
      limit("us", 2),
      `APP_LIMITS='{"eu": 1, "us": 2}'\n`,
    ],
    [
      "for list items give way to the list",
      "APP_TAGS__0=a\nAPP_TAGS__1=b\n",
      (c) => c.set("tags", ["c"]),
      `APP_TAGS='["c"]'\n`,
    ],
    [
      "are added for each field of a table",
      "",
      (c) => c.set("tls", { cert: "x", strict: false }),
      "APP_TLS_CERT=x\nAPP_TLS_STRICT=false\n",
    ],
  ])("%s", async (_, before, change, after) => {
    const { open, config, read } = setUp(".env", before, { prefix: "APP", unknownKeys: "ignore" });
    change(config);
    await config.save();
    expect(read()).toBe(after);
    expect(open().value).toEqual(config.value);
  });

  test("for a whole map and for its items are all unset", async () => {
    const { source, read } = setUp(".env", `LIMITS={"eu":1}\nLIMITS__us=2\nN=1\n`);
    const { config } = watching(App, [source]);
    config.unset("limits");
    await config.save();
    expect(read()).toBe("N=1\n");
    await until(() => expect(config.value.limits).toEqual({}));
  });

  test("that name a secret's file are not replaced by the secret", async () => {
    const content = `PASSWORD_FILE=${tempFolder({ pw: "old" }).path("pw")}\n`;
    const { config, read } = setUp(".env", content, { allowSecrets: true });
    config.set("password", "hunter2");
    expect((await rejection(config.save())).message).toMatch(/read through PASSWORD_FILE/);
    expect(read()).toBe(content);
  });

  test("follow the option env", async () => {
    const folder = tempFolder();
    const Db = table({
      url: t.string({ default: "", env: "DATABASE_URL" }),
      hidden: t.string({ default: "", env: false }),
    });
    const sources = [file(folder.path(".env"), { writable: true, prefix: "APP" })];
    const config = createStore(Db, { sources });
    config.set("url", "x");
    await config.save();
    config.set("hidden", "y");
    expect((await rejection(config.save())).message).toMatch(/no variable stands for it/);
    expect(folder.read(".env")).toBe("DATABASE_URL=x\n");
  });
});
