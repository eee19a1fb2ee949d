import { symlinkSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { inspect } from "node:util";
import { createStore, t, table, values } from "setpoint";
import { toml } from "setpoint/formats";
import { args, file, userConfigPath } from "setpoint/node";
import { afterEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { failure, messages, vars, withWarnings } from "../support/config.js";
import { ENDINGS, FLAT, script, tempFolder, workIn } from "../support/files.js";

const App = table({ name: t.string({ default: "none" }), port: t.port({ default: 1 }) });
const load = (...sources) => createStore(App, { sources });
const utf16be = (text) => Buffer.from(text, "utf16le").swap16();

afterEach(() => void vi.unstubAllEnvs());

describe.each(ENDINGS)("a .%s file", (ending) => {
  const name = `app.${ending}`;
  const data = { port: 8080, name: "café" };
  const clean = FLAT[ending](data);
  const lineOfName = ending.startsWith("json") ? 3 : 2;

  test.each([
    ["clean", clean],
    ["with a BOM", `\ufeff${clean}`],
    ["with CRLF", clean.replaceAll("\n", "\r\n")],
    ["with no final line end", clean.trimEnd()],
    ["from PowerShell", Buffer.from(`\ufeff${clean.replaceAll("\n", "\r\n")}`, "utf16le")],
    ["in UTF-16BE", utf16be(`\ufeff${clean}`)],
    ["in UTF-16LE with no BOM", Buffer.from(clean, "utf16le")],
    ["in UTF-16BE with no BOM", utf16be(clean)],
  ])("loads the same %s", (_, content) => {
    const path = tempFolder({ [name]: content }).path(name);
    const config = load(file(path));
    expect(config.value).toEqual(data);
    expect(config.explain("name")).toMatchObject({ source: path, line: lineOfName });
  });

  test("in Windows-1252 is refused at its line, unless encoding names it", () => {
    const bytes = Buffer.from(FLAT[ending]({ port: 1, name: "caf\xe9 \x80" }), "latin1");
    const path = tempFolder({ [name]: bytes }).path(name);
    const [issue] = failure(() => load(file(path))).issues;
    expect(issue).toMatchObject({ code: "syntax", source: path, line: lineOfName });
    expect(issue.message).toMatch(/Save it as UTF-8, or pass its encoding/);
    expect(load(file(path, { encoding: "windows-1252" })).value.name).toBe("café €");
  });

  test("may be empty", () => {
    expect(load(file(tempFolder({ [name]: "" }).path(name))).value.port).toBe(1);
  });

  test("keeps every digit of a big number", () => {
    const content = FLAT[ending]({ id: 123 }).replace("123", "9007199254740995");
    const sources = [file(tempFolder({ [name]: content }).path(name))];
    const read = (id) => createStore(table({ id }), { sources }).value.id;
    expect(read(t.bigint())).toBe(9007199254740995n);
    expect(read(t.string())).toBe("9007199254740995");
    expect(failure(() => read(t.integer())).issues[0].code).toBe("invalid");
  });

  test("shows no secret when another line is broken", () => {
    const content = `${FLAT[ending]({ key: "hunter2" })}<<<<<<< HEAD\n`;
    const sources = [file(tempFolder({ [name]: content }).path(name), { allowSecrets: true })];
    const error = failure(() => createStore(table({ key: t.secret(t.string()) }), { sources }));
    expect(error.message).toMatch(/conflict/);
    expect(inspect(error, { depth: 9, showHidden: true })).not.toContain("hunter2");
  });

  test("gives a false that an absent flag leaves alone", () => {
    const path = tempFolder({ [name]: FLAT[ending]({ cache: false }) }).path(name);
    const sources = [file(path), args({ argv: [] })];
    const Cache = table({ cache: t.boolean({ default: true }) });
    expect(createStore(Cache, { sources }).value.cache).toBe(false);
  });

  test("is where relative paths start", () => {
    const folder = tempFolder({ [`etc/${name}`]: FLAT[ending]({ log: "../log/app.log" }) });
    const sources = [file(folder.path(`etc/${name}`))];
    const config = createStore(table({ log: t.path() }), { sources });
    expect(config.value.log).toBe(folder.path("log/app.log"));
  });
});

test.each([
  ["a.toml", "name = 2.50", "2.50"],
  ["a.yaml", "name: 2.50", "2.50"],
  ["a.json", '{ "name": 2.50 }', "2.50"],
  ["a.json5", "{ name: 2.50 }", "2.50"],
  ["a.env", 'NAME="one\r\ntwo"\r\n', "one\ntwo"],
  ["a.env", "NAME=a$bc#1", "a$bc#1"],
  ["a.ini", "name=a;b", "a;b"],
  ["a.ini", "name=C:\\temp\\new", "C:\\temp\\new"],
  ["a.ini", 'name="C:\\temp\\new"', "C:\\temp\\new"],
])("%s with %j gives that text, whole", (name, content, expected) => {
  expect(load(file(tempFolder({ [name]: content }).path(name))).value.name).toBe(expected);
});

test.each([
  ["a.toml", "port =\u00a01", /no-break space/],
  ["a.json", '{ "name": “x” }', /smart|curly/i],
  ["a.yaml", "db:\n\tport: 1", /tab/],
  ["a.json5", "```json5\n{}\n```", /Markdown/],
])("%s with %j is refused for its true cause", (name, content, cause) => {
  const path = tempFolder({ [name]: content }).path(name);
  expect(messages(() => load(file(path)))[0]).toMatch(cause);
});

describe("names", () => {
  test.each([
    ["APP.TOML", "port = 2"],
    ["app.jsonc", '{ "port": 2, /* why */ }'],
    ["app.Yml", "port: 2"],
    [".env", "PORT=2"],
    [".env.local", "PORT=2"],
    [".env.json", '{ "port": 2 }'],
  ])("%s has its format", (name, content) => {
    expect(load(file(tempFolder({ [name]: content }).path(name))).value.port).toBe(2);
  });

  test("another needs format", () => {
    const path = tempFolder({ "app.conf": "port = 2" }).path("app.conf");
    expect(() => file(path)).toThrow(/does not show in its name.*or pass format/);
    expect(load(file(path, { format: toml })).value.port).toBe(2);
  });

  test("a file URL and ~ are paths", () => {
    const folder = tempFolder({ "a b#.toml": "port = 2" });
    const url = pathToFileURL(folder.path("a b#.toml"));
    vi.stubEnv("HOME", folder.root);
    for (const path of [url, url.href, "~/a b#.toml"]) expect(load(file(path)).value.port).toBe(2);
  });

  test("a relative path stays where it was at the first load", async () => {
    workIn(tempFolder({ "app.toml": "port = 2" }).root);
    const config = load(file("app.toml"));
    workIn(tempFolder({ "app.toml": "port = 3" }).root);
    await config.reload();
    expect(config.explain("port")).toMatchObject({ value: 2, source: "app.toml" });
  });

  test.each([
    [[""], /takes a path/],
    [["https://example.com/a.toml"], /use http\(\)/],
    [["a.toml", { search: "down" }], /search must be "up"/],
    [["a.toml", { encoding: "klingon" }], /encoding must be/],
    [["a.toml", { keyCase: "shout" }], /keyCase must be/],
    [["a.toml", { writable: "yes" }], /writable must be/],
    [["a.toml", { profile: 1 }], /profile must be/],
    [["a.toml", { migrations: [1] }], /migrations must be/],
    [["a.toml", { maxBytes: "1MB" }], /maxBytes must be/],
    [["a.toml", { section: 5 }], /section must be/],
    [[".env", { prefix: 5 }], /prefix must be/],
    [["a.toml", { format: "toml" }], /A format is an object/],
  ])("file(...%j) is a mistake", (given, message) => {
    expect(() => file(...given)).toThrow(TypeError);
    expect(() => file(...given)).toThrow(message);
  });
});

describe("a file that cannot be used", () => {
  test("is an error if it is missing, unless it is optional or writable", () => {
    const folder = tempFolder();
    workIn(folder.root);
    expect(messages(() => load(file("app.toml")))).toEqual([
      `There is no such file at ${folder.path("app.toml")}. Create it, or make the source optional.`,
    ]);
    expect(load(file("app.toml", { optional: true })).value.port).toBe(1);
    expect(load(file("new/app.toml", { writable: true })).value.port).toBe(1);
    expect(folder.list()).toEqual([]);
  });

  test.each(["ap.toml", "App.toml", "app.yaml", "app.toml.txt"])("suggests %s", (near) => {
    const path = tempFolder({ [near]: "" }).path("app.toml");
    expect(messages(() => load(file(path)))).toEqual([
      `There is no such file. Did you mean ${near}?`,
    ]);
  });

  test("names the target of a dangling link", () => {
    const path = tempFolder().path("app.toml");
    symlinkSync("gone.toml", path);
    expect(messages(() => load(file(path)))[0]).toMatch(/link to gone.toml, which is missing/);
  });

  test("is an error if it is unreadable or broken, even if it is optional", () => {
    const folder = tempFolder({
      "broken.toml": "port = ",
      "zeros.toml": "port = 1\n\0\0\0",
      "cut.toml": Buffer.from("\ufeffport = 1", "utf16le").subarray(0, -1),
      "wide.toml": Buffer.from([0xff, 0xfe, 0, 0, 0x23, 0, 0, 0]),
    });
    symlinkSync("loop.toml", folder.path("loop.toml"));
    const issue = (name) =>
      failure(() => load(file(folder.path(name), { optional: true }))).issues[0];
    expect(issue("broken.toml")).toMatchObject({ code: "syntax", line: 1 });
    expect(issue("zeros.toml")).toMatchObject({ line: 2, message: expect.stringMatching(/null/) });
    expect(issue("cut.toml").message).toMatch(/not valid UTF-16LE/);
    expect(issue("wide.toml").message).toMatch(/UTF-32/);
    expect(issue("loop.toml").message).toMatch(/form a loop/);
  });

  test("is refused past maxBytes", () => {
    const path = tempFolder({ "app.toml": "port = 22\n" }).path("app.toml");
    expect(load(file(path, { maxBytes: 10 })).value.port).toBe(22);
    expect(failure(() => load(file(path, { maxBytes: 9 }))).issues[0].code).toBe("limit");
  });

  test("draws a warning if it is UTF-8 but encoding says otherwise", () => {
    const path = tempFolder({ "app.toml": 'name = "é"' }).path("app.toml");
    const { warnings } = withWarnings(App, { sources: [file(path, { encoding: "latin1" })] });
    expect(warnings).toMatchObject([{ message: expect.stringMatching(/looks like UTF-8/) }]);
  });
});

test("a pipe is read once, and only up to maxBytes", async () => {
  const code = `
    import { toml } from "setpoint/formats";
    const sources = [file("/dev/stdin", { format: toml, maxBytes: 100_000 })];
    try {
      const config = createStore(table({ port: t.port({ default: 1 }) }), { sources });
      await config.reload();
      console.log(config.value.port);
    } catch (error) {
      console.log(error.issues[0].code);
    }`;
  const piped = (writer) => script(code, { through: ["sh", "-c", `${writer} | "$@"`, "sh"] });
  expect(await piped("echo port = 2").result()).toBe("2");
  expect(await piped("yes 2>&-").result()).toBe("limit");
});

test("section, mountAt and prefix pick a part", () => {
  const folder = tempFolder({
    "pyproject.toml": "[project]\nname = 'other'\n[tool.app]\nport = 2\n",
    ".env": "OTHER_TOKEN=x\nPORT=9\nAPP_NAME=mine\n",
  });
  const sources = [
    file(folder.path("pyproject.toml"), { section: "tool.app", mountAt: "web" }),
    file(folder.path(".env"), { prefix: "APP", mountAt: "web" }),
  ];
  const { config, warnings } = withWarnings(table({ web: App }), { sources });
  expect(config.value).toEqual({ web: { port: 2, name: "mine" } });
  expect(warnings).toEqual([]);
});

test("search takes the nearest file, and names it from the working folder", () => {
  const folder = tempFolder({ "app.toml": "port = 2", "a/app.toml": "port = 3", "a/b/c/x": "" });
  workIn(folder.path("a/b/c"));
  const config = load(file("app.toml", { search: "up" }));
  expect(config.explain("port")).toMatchObject({ value: 3, source: "../../app.toml" });
  expect(messages(() => load(file("nowhere-at-all.toml", { search: "up" })))[0]).toMatch(
    /or in a folder above/,
  );
});

test("search also looks for the relative default of a path entry", () => {
  workIn(tempFolder({ "app.toml": "port = 2", "a/b/x": "" }).path("a/b"));
  const declared = table({ port: t.port(), from: t.path({ default: "app.toml" }) });
  const sources = [file({ from: "from" }, { search: "up" })];
  expect(createStore(declared, { sources }).value.port).toBe(2);
});

describe("profile", () => {
  const content = 'name = "base"\nport = 2\n[profiles.prod]\nport = 3\n[profiles.dev]\nport = 4\n';
  const pathOf = () => tempFolder({ "app.toml": content }).path("app.toml");

  test("lies over the top level", () => {
    const config = load(file(pathOf(), { profile: "prod" }));
    expect(config.value).toEqual({ name: "base", port: 3 });
    expect(config.explain("port")).toMatchObject({ line: 4, shadowed: [{ line: 2 }, {}] });
  });

  test("may be undefined, as from a variable that is not set", () => {
    expect(load(file(pathOf(), { profile: undefined })).value.port).toBe(2);
  });

  test("must exist", () => {
    expect(messages(() => load(file(pathOf(), { profile: "prd" })))).toEqual([
      'There is no profile "prd". Did you mean "prod"?',
    ]);
    expect(messages(() => load(file(pathOf(), { profile: "constructor" })))).toEqual([
      'There is no profile "constructor". Use "prod" or "dev".',
    ]);
    const dotenv = tempFolder({ ".env": "" }).path(".env");
    expect(messages(() => load(file(dotenv, { profile: "prod" })))[0]).toMatch(/no profiles/);
  });

  test("may come from an entry", () => {
    const Staged = table({ name: t.string(), port: t.port(), stage: t.optional(t.string()) });
    const source = file(pathOf(), { profile: { from: "stage" } });
    const port = (given) => createStore(Staged, { sources: [source, vars(given)] }).value.port;
    expect([port({}), port({ APP_STAGE: "dev" })]).toEqual([2, 4]);
  });
});

describe("a path from an entry", () => {
  const Cli = table({ config: t.string({ default: "app.toml" }), port: t.port({ default: 1 }) });
  const run = (...argv) =>
    createStore(Cli, { sources: [file({ from: "config" }, { optional: true }), args({ argv })] });

  test("follows a flag, and stays below it", () => {
    workIn(tempFolder({ "app.toml": "port = 2", "other.yaml": "port: 3" }).root);
    expect(run().value.port).toBe(2);
    expect(run("--config", "other.yaml").explain("port")).toMatchObject({
      value: 3,
      source: "other.yaml",
    });
    expect(run("--config", "other.yaml", "--port", "4").value.port).toBe(4);
  });

  test("must exist unless it is the default", () => {
    workIn(tempFolder().root);
    expect(run().value.port).toBe(1);
    expect(failure(() => run("--config", "x.toml")).message).toMatch(
      /x.toml {2}There is no such file at .* Check the path that args gives/,
    );
    expect(messages(() => run("--config", "x.conf"))[0]).toMatch(/does not show in its name/);
  });

  test("reads nothing if the entry has no value, and must be text", () => {
    const Maybe = table({ config: t.optional(t.path()), port: t.port({ default: 1 }) });
    const open = (from) => createStore(Maybe, { sources: [file({ from }), values({})] });
    expect(open("config").value.port).toBe(1);
    expect(() => open("port")).toThrow(/must name an entry that holds text/);
    expect(() => open("confg")).toThrow(/Did you mean config/);
  });
});

test("a missing setting is hinted at in a file that does not exist yet", () => {
  const sources = [file("none.toml", { optional: true }), file("none.env", { optional: true })];
  expect(
    messages(() => createStore(table({ db: table({ host: t.string() }) }), { sources })),
  ).toEqual(["db.host is required. Set host under [db] in none.toml or DB_HOST in none.env."]);
});

test.each([
  ["linux", {}, "/home/me/.config/app/a.toml"],
  ["linux", { XDG_CONFIG_HOME: "/xdg" }, "/xdg/app/a.toml"],
  ["linux", { XDG_CONFIG_HOME: "relative" }, "/home/me/.config/app/a.toml"],
  ["darwin", {}, "/home/me/Library/Application Support/app/a.toml"],
  ["darwin", { XDG_CONFIG_HOME: "/xdg" }, "/xdg/app/a.toml"],
  ["win32", { APPDATA: "C:\\Data" }, "C:\\Data\\app\\a.toml"],
  ["win32", {}, "\\home\\me\\AppData\\Roaming\\app\\a.toml"],
])("userConfigPath on %s with %j", (value, variables, expected) => {
  const { platform } = process;
  Object.defineProperty(process, "platform", { value });
  onTestFinished(() => void Object.defineProperty(process, "platform", { value: platform }));
  const all = { HOME: "/home/me", XDG_CONFIG_HOME: "", APPDATA: "", ...variables };
  for (const [name, text] of Object.entries(all)) vi.stubEnv(name, text);
  expect(userConfigPath("app", "a.toml")).toBe(expected);
  expect(() => userConfigPath("..", "a.toml")).toThrow(TypeError);
});
