import { createStore, env, t, table, text } from "setpoint";
import { dotenv } from "setpoint/formats";
import { args, directory, file } from "setpoint/node";
import { toExample, toMarkdown } from "setpoint/tools";
import { describe, expect, it, onTestFinished } from "vitest";
import { doc, failure, load, messages, storeOf, vars, withWarnings } from "../support/config.js";
import { script, tempFolder } from "../support/files.js";
import { cli } from "../tools/support.js";

const lines = (given) =>
  Object.entries(given)
    .map(([name, value]) => `${name}=${value}\n`)
    .join("");
const bare = (given, options) => env({ prefix: "", vars: given, ...options });
const folderOf = (given, options) => directory(tempFolder(given).root, options);

/** The sources that read flat names, each from an object of names and texts. */
const FLAT = [
  ["env", bare],
  ["dotenv", (given, options) => text(lines(given), dotenv, options)],
  ["directory", folderOf],
];

/** A store over `lower` and a writable dotenv file. `saved` saves, and gives the file's text. */
function withDotenv(declared, content, ...lower) {
  const folder = tempFolder({ ".env": content });
  const sources = [...lower, file(folder.path(".env"), { writable: true, allowSecrets: true })];
  const config = createStore(declared, { sources });
  async function saved() {
    await config.save();
    expect(createStore(declared, { sources }).value).toEqual(config.value);
    return folder.read(".env");
  }
  return { config, saved };
}

describe("blanks", () => {
  const Secrets = table({
    token: t.secret(t.string()),
    spare: t.optional(t.secret(t.string())),
    salt: t.secret(t.string(), { default: "s" }),
  });

  it.each(FLAT)('set nothing in %s with empty: "unset"', (_, source) => {
    for (const X of ["", " "]) {
      expect(load(t.string(), doc('x = "low"'), source({ X }, { empty: "unset" }))).toBe("low");
    }
    expect(load(t.string(), doc('x = "low"'), source({ X: "" }))).toBe("");
    const sources = [source({ TOKEN: "" }, { empty: "unset", allowSecrets: true })];
    expect(failure(() => createStore(Secrets, { sources })).issues).toMatchObject([
      { code: "missing", path: "token" },
    ]);
    expect(() => source({}, { empty: true })).toThrow('empty must be "unset"');
  });

  it.each(FLAT)("draw a warning in %s for a required secret alone", (_, source) => {
    const sources = [source({ TOKEN: "", SPARE: "", SALT: "" }, { allowSecrets: true })];
    const { config, warnings } = withWarnings(Secrets, { sources });
    expect(config.value.token.reveal()).toBe("");
    expect(warnings).toMatchObject([
      { path: "token", key: "TOKEN", message: expect.stringContaining('empty: "unset"') },
    ]);
  });

  it("are not saved where they would read as unset", async () => {
    const folder = tempFolder({ ".env": "X=a\n" });
    const source = file(folder.path(".env"), { writable: true, empty: "unset" });
    const config = storeOf(t.string({ default: "d" }), source);
    config.set("x", "");
    await expect(config.save()).rejects.toThrow("x");
    expect(folder.read(".env")).toBe("X=a\n");
  });

  it("draw none beside a _FILE", () => {
    const TOKEN_FILE = tempFolder({ token: "abc" }).path("token");
    const sources = [bare({ TOKEN: "", TOKEN_FILE }, { allowSecrets: true })];
    expect(withWarnings(Secrets, { sources }).warnings).toEqual([]);
  });
});

describe("a list of exact names", () => {
  const port = t.port({ env: ["NEW", "OLD", "OLDEST"], default: 80 });

  it.each([
    [{ OLD: "2", NEW: "1" }, 1, "NEW"],
    [{ NEW: "1", OLD: "not a port" }, 1, "NEW"],
    [{ OLDEST: "3", NEW: "", OLD: "2" }, 2, "OLD"],
  ])("takes the first that is set in %j", (given, value, key) => {
    for (const source of [vars(given), text(lines(given), dotenv, { prefix: "APP" })]) {
      const { config, warnings } = withWarnings(table({ port }), { sources: [source] });
      expect([config.explain("port"), warnings]).toMatchObject([{ value, key }, []]);
    }
  });

  it("reads only the _FILE that wins", () => {
    const token = t.secret(t.string(), { env: ["NEW", "OLD"] });
    const read = (given) => load(token, vars(given, { allowSecrets: true })).reveal();
    expect(read({ OLD_FILE: "/no/such/file", NEW: "a" })).toBe("a");
    expect(read({ OLD: "a", NEW_FILE: tempFolder({ b: "b" }).path("b") })).toBe("b");
  });

  it("is shared by the variants of a union", () => {
    const variant = () => table({ n: t.integer({ env: ["NEW", "OLD"] }) });
    const union = t.union("kind", { a: variant(), b: variant() });
    expect(load(union, vars({ APP_X_KIND: "b", OLD: "1" }))).toEqual({ kind: "b", n: 1 });
  });

  it("throws for a mistake", () => {
    for (const names of [[], [""], [1]]) {
      expect(() => load(t.port({ env: names }), vars({}))).toThrow("x: env must list");
    }
    const Clash = table({ port, other: t.port({ env: "OLD" }) });
    expect(() => createStore(Clash, { sources: [vars({})] })).toThrow("both read the variable OLD");
  });

  it.each([
    ["OLD=2\n", "OLD=9\n"],
    ["NEW=1\nOLD=2\n", "NEW=9\nOLD=2\n"],
    ["", "NEW=9\n"],
  ])("saves to the name in force in %j", async (before, after) => {
    const { config, saved } = withDotenv(table({ port }), before);
    config.set("port", 9);
    expect(await saved()).toBe(after);
  });

  it("loses all its lines when it is unset", async () => {
    const { config, saved } = withDotenv(table({ port }), "NEW=1\nOLD=2\n");
    config.unset("port");
    expect([await saved(), config.value.port]).toEqual(["", 80]);
  });

  it("shows in errors, help, the reference page and the example", async () => {
    expect(messages(() => load(t.port({ env: ["NEW", "OLD"] }), vars({})))).toEqual([
      "x is required. Set NEW.",
    ]);
    expect(toMarkdown(table({ port }))).toContain("`NEW`, `OLD`, `OLDEST`");
    expect(toExample(table({ port }), "dotenv")).toContain(
      "# If this is not set, OLD or OLDEST is read.\n#NEW=80",
    );
    const help = script(`import { args, env } from "setpoint/node";
      createStore(table({ a: t.port({ env: ["NEW", "OLD"] }), b: t.port() }), {
        sources: [env({ prefix: "", declaredOnly: true }), args({ argv: ["--help"] })],
      });`);
    expect(await help.result()).toMatch(/\(required; env: NEW, OLD\)\n.*--b <port> +\(required\)/);
  });
});

describe("declaredOnly", () => {
  const App = table({
    path: t.string({ default: "/api", aliases: ["home"] }),
    limits: t.map(t.integer(), { default: {} }),
    db: table({ url: t.string({ env: "DATABASE_URL" }) }),
  });

  it("reads exact names alone", () => {
    const given = { PATH: "/bin", HOME: "/root", LIMITS__eu: "1", DATABASE_URL: "u" };
    const { config, warnings } = withWarnings(App, {
      sources: [bare(given, { declaredOnly: true })],
    });
    expect([config.value, warnings]).toEqual([{ path: "/api", limits: {}, db: { url: "u" } }, []]);
  });

  it("shapes what the command line generates", async () => {
    const declared = table({ a: t.port({ env: ["NEW", "OLD"] }), b: t.port() });
    const app = { table: declared, sources: [bare({}, { declaredOnly: true })] };
    expect((await cli(app, "docs")).out.match(/`[A-Z]+`/g)).toEqual(["`NEW`", "`OLD`"]);
    expect((await cli(app, "example dotenv")).out.match(/\w+(?==)/g)).toEqual(["NEW"]);
  });

  it("says why a variable with the prefix is not read, and offers none", () => {
    const source = vars({ APP_PATH: "/x", DATABASE_URL: "u" }, { declaredOnly: true });
    expect(withWarnings(App, { sources: [source] }).warnings[0].message).toContain("declaredOnly");
    expect(messages(() => load(t.port(), source))[0]).not.toContain("APP_X");
    expect(toExample(App, "dotenv", { declaredOnly: true }).match(/\w+(?==)/g)).toEqual([
      "DATABASE_URL",
    ]);
  });
});

describe.each(FLAT)("in %s", (_, source) => {
  const limits = t.map(t.integer());

  it.each([
    ["eu = 1", { X__EU: "2" }, { eu: 2 }],
    ["eu-west = 1, usEast = 1", { X__EU_WEST: "2", X__US_EAST: "3" }, { "eu-west": 2, usEast: 3 }],
    ["eu = 1, EU = 1", { X__EU: "2" }, { eu: 1, EU: 2 }],
    ["eu = 1, Eu = 1", { X__EU: "2" }, { eu: 1, Eu: 1, EU: 2 }],
    ["eu = 1", { X__Eu: "2", X__US: "3" }, { eu: 1, Eu: 2, US: 3 }],
    ["eu = 1", { X: '{"EU":2}' }, { eu: 1, EU: 2 }],
  ])("a key in capitals patches one lower key: %s with %j", (lower, given, expected) => {
    expect(load(limits, doc(`x = { ${lower} }`), source(given))).toEqual(expected);
  });

  it("an error in such a key names the variable", () => {
    const { issues } = failure(() => load(limits, doc("x.eu = 1"), source({ X__EU: "many" })));
    expect(issues).toMatchObject([{ path: "x.eu", key: "X__EU" }]);
  });

  it.each([t.unknown(), t.map(t.unknown()), t.optional(t.unknown())])(
    "free-form data nests (%#)",
    (field) => {
      expect(load(field, source({ x__auth__user_name: "me" }))).toEqual({
        auth: { user_name: "me" },
      });
      const lower = doc('x = { auth = { user = "u", pass = "p" }, to = ["a", "b"] }');
      expect(load(field, lower, source({ X__AUTH__USER: "me", X__to__1: "c" }))).toEqual({
        auth: { user: "me", pass: "p" },
        to: ["a", "c"],
      });
      expect(messages(() => load(field, lower, source({ X__to__5: "c" })))[0]).toContain(
        "index up to 2",
      );
    },
  );

  const Renamed = table({
    db: table(
      { maxIdle: t.integer({ default: 0, aliases: ["idleLimit", ["pool", "idle"]] }) },
      { aliases: ["database"] },
    ),
    hosts: t.list(t.string(), { default: [], aliases: ["servers"] }),
  });
  const read = (given) => {
    const { config, warnings } = withWarnings(Renamed, { sources: [source(given)] });
    expect(warnings).toEqual([]);
    return config.value;
  };

  it.each([
    "DB_IDLE_LIMIT",
    "DB_POOL_IDLE",
    "db__pool__idle",
    "DATABASE_MAX_IDLE",
    "DATABASE__IDLE_LIMIT",
  ])("the alias %s is read, and the present name wins", (name) => {
    expect(read({ [name]: "1" }).db.maxIdle).toBe(1);
    expect(read({ [name]: "1", DB_MAX_IDLE: "2" }).db.maxIdle).toBe(2);
  });

  it("the present name of a list wins over the items of its alias", () => {
    expect(read({ SERVERS__0: "a" }).hosts).toEqual(["a"]);
    expect(read({ SERVERS__0: "a", HOSTS: "b" }).hosts).toEqual(["b"]);
  });
});

it("takes no stranger's variable for an alias", () => {
  const App = table({
    name: t.string({ default: "", aliases: ["hostName"] }),
    account: table({ id: t.integer({ default: 0 }) }, { aliases: ["user"] }),
  });
  const sources = [bare({ HOSTNAME: "box", USER: "root" })];
  expect(createStore(App, { sources }).value).toEqual({ name: "", account: { id: 0 } });
});

describe("a save to a dotenv file", () => {
  it("keeps the line of an alias", async () => {
    const { config, saved } = withDotenv(table({ x: t.integer({ aliases: ["old"] }) }), "OLD=1\n");
    config.set("x", 2);
    expect(await saved()).toBe("OLD=2\n");
  });

  it.each([t.unknown(), t.map(t.unknown())])("edits one line of free-form data (%#)", async (x) => {
    const { config, saved } = withDotenv(table({ x }), "X__auth__user=a\nX__auth__pass=b\n");
    config.set("x", { auth: { user: "c", pass: "b" } });
    expect(await saved()).toBe("X__auth__user=c\nX__auth__pass=b\n");
  });

  it("keeps a key with two underscores in one piece", async () => {
    const { config, saved } = withDotenv(table({ x: t.map(t.unknown()) }), "X__a=1\n");
    config.set("x", { a: "1", b__c: "2" });
    expect(await saved()).toContain('"b__c"');
  });
});

it.each([t.unknown(), t.map(t.unknown())])(
  "a save copies no patch of a variable (%#)",
  async (x) => {
    const folder = tempFolder({ "app.toml": '[x.auth]\nuser = "u"\npass = "p"\n' });
    const config = storeOf(
      x,
      file(folder.path("app.toml"), { writable: true }),
      bare({ X__AUTH__PASS: "hidden" }),
    );
    config.set("x", { auth: { user: "v", pass: "hidden" } });
    await config.save();
    expect(folder.read("app.toml")).toBe('[x.auth]\nuser = "v"\npass = "p"\n');
  },
);

describe("quotes that are left in a value", () => {
  const warningsOf = (field, source) =>
    withWarnings(table({ x: field }), { sources: [source] }).warnings;

  it.each(['"/data"', "'/data'"])("draw a warning: %s", (X) => {
    for (const source of [bare({ X }), folderOf({ X }), args({ argv: ["--x", X] })]) {
      expect(warningsOf(t.path(), source)).toMatchObject([
        { path: "x", message: expect.stringContaining("quotes") },
      ]);
    }
    expect(load(t.string(), bare({ X }))).toBe(X);
    const source = bare({ X_FILE: X }, { allowSecrets: true });
    expect(messages(() => load(t.secret(t.string()), source))[0]).toContain("quotes");
  });

  it("draw none where they are meant", () => {
    expect(warningsOf(t.list(t.string()), bare({ X: '"a","b"' }))).toEqual([]);
    expect(warningsOf(t.string(), bare({ X: '"' }))).toEqual([]);
    expect(warningsOf(t.string(), text(`X='"a"'`, dotenv))).toEqual([]);
  });
});

it.each([
  ["*.{js,ts}", ["*.{js,ts}"]],
  ["{src,lib}/**/*.{js,ts}", ["{src,lib}/**/*.{js,ts}"]],
  ["a{b,{c,d}}, e{1,3},f", ["a{b,{c,d}}", "e{1,3}", "f"]],
  ["a},b{,c", ["a}", "b{", "c"]],
])("splits the list %s outside braces", (X, items) => {
  const list = t.list(t.string());
  for (const [, source] of FLAT) expect(load(list, source({ X }))).toEqual(items);
  expect(load(list, args({ argv: ["--x", X, "--x", "z"] }))).toEqual([...items, "z"]);
});

describe("Kubernetes", () => {
  const linksOf = (service, port = 80) => ({
    [`${service}_SERVICE_HOST`]: "10.0.0.1",
    [`${service}_SERVICE_PORT`]: `${port}`,
    [`${service}_SERVICE_PORT_HTTP`]: `${port}`,
    [`${service}_PORT`]: `tcp://10.0.0.1:${port}`,
    [`${service}_PORT_${port}_TCP`]: `tcp://10.0.0.1:${port}`,
    [`${service}_PORT_${port}_TCP_PROTO`]: "tcp",
    [`${service}_PORT_${port}_TCP_PORT`]: `${port}`,
    [`${service}_PORT_${port}_TCP_ADDR`]: "10.0.0.1",
  });
  const App = table({
    port: t.port({ default: 1 }),
    service: table({ host: t.string({ default: "h" }), port: t.port({ default: 2 }) }),
  });

  it.each([
    ["USER_SERVICE", linksOf("USER_SERVICE"), {}],
    ["USER", { ...linksOf("USER"), ...linksOf("USER_SERVICE", 81) }, {}],
    [
      "APP",
      { ...linksOf("APP"), APP_SERVICE_PORT: "9000" },
      { service: { host: "h", port: 9000 } },
    ],
    ["APP", { ...linksOf("APP"), APP_SERVICE_HOST: "own" }, { service: { host: "own", port: 2 } }],
  ])("links are skipped, and only links (%#)", (prefix, given, own) => {
    const { config, warnings } = withWarnings(App, { sources: [env({ prefix, vars: given })] });
    expect([config.value, warnings]).toEqual([
      { port: 1, service: { host: "h", port: 2 }, ...own },
      [],
    ]);
  });
});

/** Gives `process` other properties for the rest of a test. */
function pretend(properties) {
  for (const [name, value] of Object.entries(properties)) {
    const before = Object.getOwnPropertyDescriptor(process, name);
    Object.defineProperty(process, name, { value, configurable: true });
    onTestFinished(
      () => void (before ? Object.defineProperty(process, name, before) : delete process[name]),
    );
  }
}

it("matches an exact name in any case on Windows alone", () => {
  const field = t.optional(t.string({ env: "PATH" }));
  pretend({ platform: "linux" });
  expect(load(field, vars({ Path: "a" }))).toBeUndefined();
  pretend({ platform: "win32" });
  expect(load(field, vars({ Path: "a" }))).toBe("a");
  expect(load(field, vars({ PATH: "b", Path: "a" }))).toBe("b");
});

describe("flags", () => {
  const versions = { ...process.versions, electron: "33.0.0" };

  it.each([
    [{ argv: ["/node", "/app.js", "go", "--x", "1"] }, ["go"]],
    [{ argv: ["/app", "--x", "1"] }, []],
    [{ argv: ["/app", "go", "--x", "1"], versions }, ["go"]],
    [
      { argv: ["/electron", "--inspect", ".", "go", "--x", "1"], versions, defaultApp: true },
      ["go"],
    ],
    [
      { argv: ["/electron", "/app.js", "--x", "1"], versions, env: { ELECTRON_RUN_AS_NODE: "1" } },
      [],
    ],
    [{ argv: ["/node", "go", "--x", "1"], execArgv: ["-e", "code"] }, ["go"]],
  ])("start after the script, if there is one (%#)", (properties, positionals) => {
    pretend(properties);
    const source = args({ positionals: true });
    expect([load(t.integer(), source), source.positionals]).toEqual([1, positionals]);
  });

  it("take an alias, and the present name wins", () => {
    const x = t.integer({ aliases: ["oldName"] });
    expect(load(x, args({ argv: ["--old-name", "1"] }))).toBe(1);
    expect(load(x, args({ argv: ["--x", "2", "--old-name", "1"] }))).toBe(2);
    expect(load(t.boolean({ aliases: ["old"] }), args({ argv: ["--no-old"] }))).toBe(false);
  });
});
