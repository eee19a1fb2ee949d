// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are the references under test
import { inspect } from "node:util";
import { createStore, http, t, table, text } from "setpoint";
import { dotenv, toml, yaml } from "setpoint/formats";
import { cached, file } from "setpoint/node";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { doc, failure, load, messages, withWarnings } from "../support/config.js";
import { ENDINGS, FLAT, rejection, tempFolder } from "../support/files.js";
import { cli } from "../tools/support.js";

const vars = { HOST: "db", PORT: "5432", EMPTY: "", PW: "hunter2", AGAIN: "${HOST}$$" };
const expand = { vars };
const lines = (content, options = {}) => text(content, dotenv, { expand, ...options });

describe("reading", () => {
  test.each([
    ["${HOST}:${PORT}", "db:5432"],
    ["${NONE:-a b}", "a b"],
    ["${EMPTY:-a}|${EMPTY}|${NONE:-}", "a||"],
    ["${HOST:-${NONE}}/${NONE:-${NIL:-${PORT}}}", "db/5432"],
    ["$$ $${HOST} $$${HOST} $HOST {a} $", "$ ${HOST} $db $HOST {a} $"],
    ["${AGAIN}", "${HOST}$$"],
    ["${constructor:-own}", "own"],
  ])("%s is %s", (typed, value) => {
    expect(load(t.string(), doc(`x = '${typed}'`, { expand }))).toBe(value);
    expect(load(t.string(), lines(`X="${typed}"`))).toBe(value);
  });

  test.each(ENDINGS)("a field reads the result as text in %s", (ending) => {
    const folder = tempFolder({ [`a.${ending}`]: FLAT[ending]({ x: "${PORT}" }) });
    const source = file(folder.path(`a.${ending}`), { expand, coerce: false });
    const { value, line } = createStore(table({ x: t.port() }), { sources: [source] }).explain("x");
    expect([value, line]).toEqual([5432, ending.startsWith("json") ? 2 : 1]);
  });

  test.each(ENDINGS)("an empty result sets only a string in %s", async (ending) => {
    const App = table({
      port: t.port({ default: 1 }),
      hosts: t.list(t.string(), { default: ["a"] }),
      title: t.string({ default: "a" }),
      pool: t.integer(),
    });
    const typed = (pool) =>
      FLAT[ending]({ port: "${NONE:-}", hosts: "${EMPTY}", title: "${EMPTY}", pool });
    const folder = tempFolder({ [`a.${ending}`]: typed(1) });
    const sources = [file(folder.path(`a.${ending}`), { expand, writable: true })];
    const config = createStore(App, { sources });
    expect(config.value).toEqual({ port: 1, hosts: ["a"], title: "", pool: 1 });
    config.set("pool", 2);
    await config.save();
    expect(folder.read(`a.${ending}`)).toBe(typed(2));
    config.set("port", 80);
    await config.save();
    expect(createStore(App, { sources }).value.port).toBe(80);
  });

  test("an empty result that fills a required secret draws a warning", () => {
    const App = table({ a: t.secret(t.string()), b: t.optional(t.secret(t.string())) });
    const sources = [doc('a = "${EMPTY}"\nb = "${EMPTY}"', { expand })];
    expect(withWarnings(App, { sources }).warnings).toMatchObject([
      { code: "secret", path: "a", line: 1 },
    ]);
  });

  test("true reads the process's variables at each load", async () => {
    onTestFinished(() => void vi.unstubAllEnvs());
    vi.stubEnv("EXPAND_ME", "a");
    const sources = [doc('x = "${EXPAND_ME}"', { expand: true })];
    const config = createStore(table({ x: t.string() }), { sources });
    vi.stubEnv("EXPAND_ME", "b");
    expect(config.value.x).toBe("a");
    await config.reload();
    expect(config.value.x).toBe("b");
  });

  test("keys stay, and a variable's text adds none", () => {
    const source = text("x:\n  ${A}: ${A}", yaml, { expand: { vars: { A: "1\n  b: 2" } } });
    expect(load(t.map(t.string()), source)).toEqual({ "${A}": "1\n  b: 2" });
  });

  test("a reference is filled in wherever an alias takes it", () => {
    const start = (name) =>
      load(
        t.map(t.list(t.secret(t.string()))),
        text(`x:\n  a: &a ["\${${name}}"]\n  b: *a`, yaml, { expand }),
      );
    expect(start("PW").b[0].reveal()).toBe("hunter2");
    expect(failure(() => start("NONE")).issues.map(({ path }) => path)).toEqual(["x.a.0", "x.b.0"]);
  });

  test("dotenv reads earlier lines, which the variables beat", () => {
    const content = "A=1\nHOST=mine\nQ='${A}'\nB=${A}\nA=${A}2\nAPP_X=${A} ${B} ${HOST} ${Q}";
    expect(load(t.string(), lines(content, { prefix: "APP" }))).toBe("12 1 db ${A}");
    expect(load(t.string(), lines("X='${A}$$'"))).toBe("${A}$$");
    expect(messages(() => load(t.string(), lines("X=${A}\nA=1")))[0]).toContain("A is not set");
  });

  test.each([
    [t.string({ default: "d" }), '"${NONE}"'],
    [t.port(), '"${NONE}"'],
    [t.list(t.string()), '["a", "${NONE}"]'],
    [t.unknown(), '{ a = ["${NONE}"] }'],
    [t.map(t.unknown()), '{ a = ["${NONE}"] }'],
    [table({ a: t.optional(t.string()) }), '"${NONE}"'],
    [t.secret(t.string()), '"${NONE}"'],
  ])("a missing name is one error with its line (%#)", (field, typed) => {
    const { issues } = failure(() => load(field, doc(`\nx = ${typed}`, { expand })));
    expect(issues).toMatchObject([{ line: 2, message: expect.stringContaining("NONE is not") }]);
  });

  test.each(["${", "${}", "${A", "${A-b}", "${A:?b}", "${A:-b"])("%s is refused", (typed) => {
    const [message] = messages(() => load(t.string(), doc(`x = "${typed}"`, { expand })));
    expect(message).toContain("write $$");
  });

  test("what no field reads may name anything", () => {
    const content = '[mine]\nx = "a"\n[other]\nx = "${NONE} ${{ b }}"';
    expect(load(t.string(), doc(content, { expand, section: "mine" }))).toBe("a");
    expect(load(t.string(), lines("OTHER=${NONE}\nX=a"))).toBe("a");
  });

  test("growth past maxBytes is a limit", () => {
    const doubling = Array.from({ length: 60 }, (_, n) => `A${n + 1}=\${A${n}}\${A${n}}`);
    const { issues } = failure(() => load(t.string(), lines(`A0=ab\n${doubling.join("\n")}`)));
    expect(issues).toMatchObject([{ code: "limit" }]);
  });

  test("only local sources take the option, and none prints its variables", () => {
    // @ts-expect-error
    expect(() => http("http://localhost/a.json", { expand: true })).toThrow("not an option");
    expect(() => cached(file("a.toml", { expand }), "cache.json")).toThrow("expand");
    // @ts-expect-error
    expect(() => text("", toml, { expand: { var: {} } })).toThrow("Did you mean vars");
    expect(inspect([file("a.toml", { expand }), lines("")], { depth: 9 })).not.toContain("hunter2");
  });

  test("a reference does not get around file: false", () => {
    const [message] = messages(() => load(t.port({ file: false }), lines("X=${PORT}")));
    expect(message).toContain("cannot be set in a file");
  });
});

describe("secrets", () => {
  const secret = t.secret(t.string());

  test("one that is wholly a reference needs no allowSecrets", () => {
    expect(load(secret, doc('x = "${PW}"', { expand })).reveal()).toBe("hunter2");
    expect(load(secret, lines("A=${PW}\nX=${A}")).reveal()).toBe("hunter2");
  });

  test.each(["X=a${PW}", "X=${PW:-a}", "X='${PW}'", "A=typed\nX=${A}", "X_FILE=${HOST}"])(
    "%j does",
    (content) => {
      expect(failure(() => load(secret, lines(content))).issues).toMatchObject([
        { code: "secret" },
      ]);
    },
  );

  test("a piece of a password is not shown as a name", () => {
    const error = failure(() => load(secret, lines("X=a${piece}b", { allowSecrets: true })));
    expect(error.message).not.toContain("piece");
  });
});

describe("saving", () => {
  const App = table({
    name: t.string({ default: "" }),
    port: t.port({ default: 1 }),
    hosts: t.list(t.string(), { default: [] }),
    limits: t.map(t.integer(), { default: {} }),
    servers: t.list(table({ host: t.string(), token: t.optional(t.secret(t.string())) }), {
      default: [],
    }),
  });
  function open(name, content, lower = [], more = {}) {
    const folder = tempFolder({ [name]: content });
    const source = file(folder.path(name), {
      expand: { vars: { ...vars, ...more } },
      writable: true,
    });
    const start = () => createStore(App, { sources: [...lower, source] });
    return { config: start(), start, read: () => folder.read(name) };
  }

  test("a refusal says that a reference is in the way", async () => {
    const { config } = open("a.env", "HOSTS=${HOST},b\n");
    config.modify((draft) => void draft.hosts.push("c"));
    expect((await rejection(config.save())).message).toContain("a value from a reference in");
  });

  test.each(ENDINGS)("references stay and new text is escaped in %s", async (ending) => {
    const { config, start, read } = open(`a.${ending}`, FLAT[ending]({ port: "${PORT}" }));
    const typed = "${HOST} $$ $${a} $";
    config.set("name", typed);
    config.set("hosts", [typed]);
    config.set("port", 5432);
    await config.save();
    expect(read()).toContain("${PORT}");
    expect(start().value).toMatchObject({ name: typed, hosts: [typed], port: 5432 });
  });

  test("items keep their references as a list changes around them", async () => {
    const { config, read } = open(
      "a.toml",
      'hosts = ["a", "${HOST}", "b", "$$"]\nservers = [{ host = "${HOST}", token = "${PW}" }]\n',
    );
    config.modify((draft) => {
      draft.hosts.shift();
      draft.hosts.push("c");
      draft.servers[0].host = "new";
      draft.servers.unshift({ host: "first", token: undefined });
    });
    await config.save();
    expect(toml.parse(read())).toEqual({
      hosts: ["${HOST}", "b", "$$", "c"],
      servers: [{ host: "first" }, { host: "new", token: "${PW}" }],
    });
  });

  const push = (draft) => void draft.hosts.push("c");
  test.each([
    ["a.toml", 'hosts = "${LIST}"\n', push],
    ["a.toml", 'hosts = "${HOST},b"\n', push],
    ["a.env", "HOSTS=${LIST}\n", push],
    ["a.env", "HOSTS__0=${HOST}\n", push],
    ["a.env", "LIMITS=${MAP}\n", (draft) => void Object.assign(draft.limits, { us: 2 })],
    [
      "a.toml",
      'limits.eu = "${PORT}"\n',
      (draft) => void Object.assign(draft, { limits: { us: draft.limits.eu } }),
    ],
  ])("%s with %j is not written out", async (name, content, recipe) => {
    const { config, read } = open(name, content, [], { LIST: '["a"]', MAP: '{"eu":1}' });
    config.modify(recipe);
    expect((await rejection(config.save())).message).toContain("cannot be saved");
    expect(read()).toBe(content);
  });

  test("a lower file's reference is not copied", async () => {
    const { config, read } = open("a.toml", "", [doc('hosts = ["${HOST}"]', { expand })]);
    config.modify(push);
    await rejection(config.save());
    expect(read()).toBe("");
  });

  test("a line that refers to a saved one follows it", async () => {
    const { config, read } = open("a.env", "NAME=a\nHOSTS=${NAME}.test\n");
    config.set("name", "b");
    await config.save();
    expect(read()).toBe("NAME=b\nHOSTS=${NAME}.test\n");
    expect(config.value.hosts).toEqual(["b.test"]);
  });

  test("a migration keeps references, or in dotenv is not saved", async () => {
    const folder = tempFolder({ "a.toml": 'old = "${HOST}"\n', ".env": "old=${HOST}\n" });
    const migrations = [({ old }) => ({ name: old })];
    const [typed, flat] = ["a.toml", ".env"].map((name) =>
      createStore(App, {
        sources: [file(folder.path(name), { expand, migrations, writable: true })],
      }),
    );
    expect([typed.value.name, flat.value.name]).toEqual(["db", "db"]);
    await typed.save();
    expect(folder.read("a.toml")).toContain('name = "${HOST}"');
    expect((await rejection(flat.save())).message).toContain("by hand");
  });

  test("a new value replaces a reference", async () => {
    const { config, read } = open("a.toml", 'port = "${PORT}"\nhosts = "${HOST}"\n');
    config.set("port", 80);
    config.set("hosts", ["x"]);
    await config.save();
    expect(toml.parse(read())).toEqual({ port: 80, hosts: ["x"] });
  });
});

describe("with dotted keys", () => {
  const Db = table({ db: table({ host: t.string(), token: t.optional(t.secret(t.string())) }) });

  test("references are read", () => {
    const start = (content) => createStore(Db, { sources: [doc(content, { expand })] }).value.db;
    expect(start('"db.host" = "a"\n"db.token" = "${PW}"').token.reveal()).toBe("hunter2");
    expect(messages(() => start('"db.host" = "${NONE}"'))[0]).toContain("NONE is not set");
  });

  test("items keep them", async () => {
    const item = (host) => `{ "db.host" = "${host}", "db.token" = "\${PW}" }`;
    const folder = tempFolder({ "a.toml": `x = [${["a", "${HOST}", "c"].map(item)}]\n` });
    const sources = [file(folder.path("a.toml"), { expand, writable: true })];
    const config = createStore(table({ x: t.list(Db) }), { sources });
    config.modify((draft) => {
      draft.x.shift();
      draft.x[1].db.host = "d";
    });
    await config.save();
    expect(toml.parse(folder.read("a.toml"))).toEqual(
      toml.parse(`x = [${["${HOST}", "d"].map(item)}]`),
    );
  });
});

describe("the command line", () => {
  const App = table({ name: t.string(), hosts: t.list(t.string(), { default: [] }) });
  function appWith(content) {
    const folder = tempFolder({ "a.toml": content });
    const options = { name: "a.toml", expand: { vars: { ...vars, LIST: "a,b" } }, writable: true };
    const app = { table: App, sources: [file(folder.path("a.toml"), options)] };
    return { run: (words) => cli(app, words), read: () => folder.read("a.toml") };
  }

  test("check names a missing variable, and set mends around it and over it", async () => {
    const { run, read } = appWith('name = "${NONE}"\nhosts = ["a", "${HOST}"]\n');
    const { code, out, err } = await run("check");
    expect([code, out + err]).toEqual([1, expect.stringMatching(/a.toml:1.*NONE is not set/s)]);
    await run("unset hosts.0");
    await run("set hosts.1 ${b}");
    expect(read()).toBe('name = "${NONE}"\nhosts = ["${HOST}", "$${b}"]\n');
    await run("set name a");
    expect((await run("check")).code).toBe(0);
  });

  test.each(["unset hosts.0", "set hosts.0 c"])("%s does not write out the rest", async (words) => {
    const content = 'name = "a"\nhosts = "${LIST}"\n';
    const { run, read } = appWith(content);
    expect((await run(words)).code).toBe(1);
    expect(read()).toBe(content);
  });
});

describe("dotenv values that other readers take otherwise", () => {
  const read = (content, options = {}) => {
    const sources = [text(content, dotenv, options)];
    const { config, warnings } = withWarnings(table({ x: t.string() }), { sources });
    return [config.value.x, ...warnings.map(({ line, message }) => `${line}: ${message}`)];
  };

  test.each([
    ['X="{\\"id\\":1}"', '{\\"id\\":1}', /^1: .*single quotes/],
    ['X="CORP\\\\nora"', "CORP\\\nora", /^1: .*single quotes/],
    ['X="5\\$"', "5\\$", /^1: .*single quotes/],
    ["X=${A}", "${A}", /^1: .*expand: true/],
    ['X="a ${A:-b}"', "a ${A:-b}", /^1: .*expand: true/],
  ])("%s draws a warning", (content, value, warning) => {
    expect(read(content)).toEqual([value, expect.stringMatching(warning)]);
  });

  test("single quotes, expand: false and another program's lines draw none", () => {
    expect(read("X='${A}\\\\'")).toEqual(["${A}\\\\"]);
    expect(read("X=${A}", { expand: false })).toEqual(["${A}"]);
    expect(read("B=${A}\nAPP_X=$A", { prefix: "APP" })).toEqual(["$A"]);
  });
});
