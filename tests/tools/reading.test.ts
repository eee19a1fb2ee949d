import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { Ajv2020 } from "ajv/dist/2020.js";
import { t, table, values } from "setpoint";
import { file } from "setpoint/node";
import { toExample, toJsonSchema } from "setpoint/tools";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { appWith } from "./app.js";
import { Everything, SECRET } from "./everything.js";
import { cli, folderWith, ok } from "./support.js";

describe("check", () => {
  test("prints every problem, and exits 1", async () => {
    const { run } = appWith("prot = 1\n[pool]\nmin = 9\n", { vars: { APP_PORT: "80a" } });
    expect(await run("check")).toEqual({
      code: 1,
      out: "",
      err: `3 problems in the configuration

  user.toml:1:1  prot is not a setting. Did you mean port?
  user.toml:2:1  pool: min must not exceed max.
  env APP_PORT  port: expected a port (0 to 65535), got "80a".
`,
    });
    const { ok: valid, errors } = JSON.parse((await run("check --json")).out);
    expect([valid, errors.map(({ code }) => code)]).toEqual([
      false,
      ["unknown", "invalid", "invalid"],
    ]);
  });

  test("lists more problems than an error's message does", async () => {
    const { run } = appWith(Array.from({ length: 70 }, (_, index) => `k${index} = 1\n`).join(""));
    expect((await run("check")).err.match(/is not a setting/g)).toHaveLength(70);
  });

  test("--strict fails on warnings and deprecations", async () => {
    const { run } = appWith('old = "x"', { vars: { APP_STRAY: "1" } });
    const err = expect.stringMatching(/^2 warnings.*old is deprecated.*APP_STRAY/s);
    expect(await run("check")).toEqual({ code: 0, out: "The configuration is valid.\n", err });
    expect(await run("check --strict")).toEqual({ code: 1, out: "", err });
    expect((await appWith("").run("check --strict")).code).toBe(0);
  });

  test("waits for a source, and follows the app's options", async () => {
    const sources = [{ name: "remote", load: async () => ({ stray: 1 }) }];
    const app = { table: table({}), sources };
    expect((await cli(app, "check")).code).toBe(1);
    expect((await cli({ ...app, unknownKeys: "ignore" }, "check")).code).toBe(0);
  });
});

describe("list and explain", () => {
  const layered = () =>
    appWith("\nport = 2\n[limits]\neu = 6\n[pool]\nidle = '1m'", {
      base: "port = 1\nlimits = { eu = 5, asia = 7 }",
      vars: { APP_PORT: "3", APP_TOKEN: SECRET, APP_NAME: "日本" },
    });

  test("list is an aligned table", async () => {
    expect(await layered().run("list")).toEqual(
      ok(`PATH          VALUE              SOURCE
name          日本               env APP_NAME
port          3                  env APP_PORT
logLevel      info               default
tags          []                 default
limits        {"eu":6,"asia":7}  user.toml:3
store         {"kind":"memory"}  default
token         [secret]           env APP_TOKEN
old           (not set)
dryRun        false              default
pool.min      1                  default
pool.max      4                  default
pool.maxIdle  1m                 user.toml:6
`),
    );
    expect(JSON.parse((await layered().run("list pool.max_idle --json")).out)).toEqual([
      { path: "pool.maxIdle", value: "1m", source: "user.toml", key: "pool.idle", line: 6 },
    ]);
  });

  test("explain shows the winner and all that it shadows", async () => {
    const { run } = layered();
    expect(await run("explain port")).toEqual(
      ok(`port: port (0 to 65535)
  Port to listen on.
  is       3     env APP_PORT
  shadows  2     user.toml:2
  shadows  1     base.toml:1
  shadows  8080  default
`),
    );
    expect(JSON.parse((await run("explain limits.eu --json")).out)).toEqual({
      ...{ path: "limits.eu", value: 6, source: "user.toml", key: "limits.eu", line: 4 },
      shadowed: [{ value: 5, source: "base.toml", key: "limits.eu", line: 2 }],
    });
    expect((await run("explain limits.asia")).out).toContain("is  7  base.toml:2");
    expect(JSON.parse((await run("explain pool --json")).out)).toHaveLength(3);
  });

  test("they show what they can of a configuration that does not load", async () => {
    const declared = table({ a: t.port({ default: 1 }), b: t.string(), c: t.port() });
    const { run } = appWith('a = "x"\nc = 3', { declared, base: "a = 2" });
    expect(await run("list")).toEqual({
      code: 1,
      out: "PATH  VALUE      SOURCE\na     (invalid)  user.toml:1\nb     (missing)\nc     3          user.toml:2\n",
      err: expect.stringContaining("2 problems"),
    });
    expect((await run("explain a")).out).toMatch(/is +\(invalid\) +user.toml:1\n +shadows +2 /);
  });

  test("control characters are escaped, and the password of a URL is masked", async () => {
    const { run } = appWith("", { vars: { APP_NAME: `\u001b[2J\u009b\nx://u:${SECRET}@h` } });
    for (const words of ["list", "explain name", "list --json"]) {
      expect((await run(words)).out).toContain('"\\u001b[2J\\u009b\\nx://u:[secret]@h"');
    }
  });

  test("colour is for a terminal without NO_COLOR", async () => {
    const { isTTY } = process.stdout;
    onTestFinished(() => {
      process.stdout.isTTY = isTTY;
      vi.unstubAllEnvs();
    });
    const { run } = appWith("", { vars: { APP_NAME: "\u001b[2J" } });
    process.stdout.isTTY = true;
    vi.stubEnv("TERM", "xterm").stubEnv("NO_COLOR", "");
    expect((await run("list")).out).toContain("\u001b[1mPATH");
    expect((await run("get name")).out).toBe("\\u001b[2J\n");
    vi.stubEnv("NO_COLOR", "1");
    expect((await run("list")).out).not.toContain("\u001b");
  });
});

describe("get", () => {
  test.each([
    ["name", "a\n\tb"],
    ["name --json", '"a\\n\\tb"'],
    ["port", "8080"],
    ["tags", '["x","y"]'],
    ["tags.1", "y"],
    ["limits.eu.west", "2"],
    ["pool", '{"min":1,"max":4,"maxIdle":"5s"}'],
    ["old --json", "null"],
  ])("%s prints %j", async (words, out) => {
    const { run } = appWith('name = "a\\n\\tb"\ntags = ["x", "y"]\nlimits."eu.west" = 2');
    expect(await run(`get ${words}`)).toEqual(ok(`${out}\n`));
  });

  test("prints nothing for a value that is not set, or is in doubt", async () => {
    const { run } = appWith("prot = 1");
    expect(await run("get old")).toEqual({ code: 1, out: "", err: "old is not set.\n" });
    expect(await run("get port")).toEqual({
      code: 1,
      out: "",
      err: expect.stringContaining("prot"),
    });
    expect(await run("get name")).toEqual(ok("app\n"));
    expect(await appWith("= broken").run("get name")).toMatchObject({ code: 1, out: "" });
  });

  test("warns of an optional source that is out of reach", async () => {
    const remote = {
      name: "remote",
      optional: true,
      load: () => Promise.reject(new Error("Down")),
    };
    const app = { table: table({ a: t.port({ default: 1 }) }), sources: [remote] };
    for (const words of ["get a", "list"]) {
      expect(await cli(app, words)).toMatchObject({
        code: 0,
        err: expect.stringContaining("Down"),
      });
    }
  });

  test("a secret prints only with --reveal", async () => {
    const { run } = appWith(
      `token = "${SECRET}"\nstore = { kind = "s3", bucket = "b", key = "${SECRET}" }`,
    );
    expect(await run("get token")).toEqual({
      code: 1,
      out: "",
      err: "token is a secret. Add --reveal.\n",
    });
    expect(await run("get store")).toEqual(ok('{"kind":"s3","bucket":"b","key":"[secret]"}\n'));
    expect(await run("get store.key --reveal")).toEqual(ok(`${SECRET}\n`));
    expect((await run("get store --reveal")).out).toContain(SECRET);
  });
});

test("no command shows a secret of any kind of field", async () => {
  const login = t.custom({
    from: table({ user: t.string(), password: t.secret(t.string()) }),
    parse: ({ user, password }) => ({ user: `${user}:${password.reveal()}` }),
  });
  const fields = {
    all: Everything,
    login,
    keyed: t.secret(t.map(t.port())),
    many: t.list(t.secret(t.string())),
  };
  const given = { keyed: { [SECRET]: 1 }, many: [SECRET], login: { user: "u", password: SECRET } };
  const app = {
    table: table(fields),
    sources: [{ name: "own", allowSecrets: true, load: () => given }],
  };
  const paths = ["all", "all.apiKeys", "login", "many"];
  const commands = [
    ...paths.flatMap((path) => [`get ${path}`, `explain ${path}`]),
    "explain all.vault.key",
  ];
  for (const words of [...commands, "explain all.apiKeys.a", "list", "list --json", "docs"]) {
    const { code, out, err } = await cli(app, words);
    expect([code, err], words).toEqual([0, ""]);
    expect(out, words).not.toContain(SECRET);
    expect(out, words).toContain("[secret]");
  }
});

test("schema, docs and example need no valid configuration", async () => {
  const app = { table: Everything, sources: [{ ...values({ port: "x" }), keyCase: "snake" }] };
  expect(JSON.parse((await cli(app, "schema --required")).out)).toEqual(
    toJsonSchema(Everything, { required: true, keyCase: "snake" }),
  );
  expect(await cli(app, "example yaml --key-case kebab")).toEqual(
    ok(toExample(Everything, "yaml", { keyCase: "kebab" })),
  );
  expect((await cli(app, "docs")).out).not.toMatch(/Variable|Flag/);
  expect((await appWith("= broken").run("docs")).out).toContain("| `APP_PORT` | `-p`, `--port` |");
});

describe("usage", () => {
  test.each([
    ["lsit", "lsit is not a command. Did you mean list?"],
    ["get prot", "prot is not a setting. Did you mean port?"],
    ["get pool.mxa", "pool.mxa is not a setting. Did you mean pool.max?"],
    ["get maxIdle", "maxIdle is not a setting. Did you mean pool.maxIdle?"],
    ["get port.x", "port.x is not a setting. port is one value."],
    ["get tags.x", "tags.x is not a setting. tags is a list."],
    ["get constructor", "constructor is not a setting. The command list shows them all."],
    ["get", "get takes PATH."],
    ["check now", "check takes no arguments."],
    ["check --strcit", "--strcit is not an option. Did you mean --strict?"],
    ["check --strict=no", "--strict takes no value."],
    ["list --reveal", "--reveal is not an option of list."],
    ["schema --key-case", "--key-case needs a value."],
    ["example tmol", "tmol is not a choice for example. Did you mean toml?"],
    ["completions", "completions takes SHELL: bash, zsh, or fish."],
    ["set port", "port needs a value after it."],
    [
      "set pool 1",
      "pool is a table. Set what is in it, such as pool.min, pool.max, or pool.maxIdle.",
    ],
    [`set token=${SECRET}`, "token… is not a setting. Put a space between a path and its value."],
    [
      `set token --${SECRET}`,
      "set has no options. Put -- before a value that starts with two dashes.",
    ],
    [
      `set token my ${SECRET}`,
      "What follows the secret is not a setting. Put a value with spaces in quotes.",
    ],
    ["unset prot", "prot is not a setting. Did you mean port?"],
  ])("%s exits 2", async (words, message) => {
    expect(await appWith("").run(words)).toEqual({ code: 2, out: "", err: `${message}\n` });
  });

  test("help goes to stdout only when it is asked for", async () => {
    const { run } = appWith("");
    const { out } = await run("--help");
    expect(out).toMatch(/^Usage: app config COMMAND.*unset PATH\.\.\./s);
    expect(await run([])).toEqual({ code: 2, out: "", err: out });
    expect(await run("help get")).toEqual(await run("get -h"));
    expect((await run("get -h")).out).toMatch(/^Usage: app config get PATH.*--reveal/s);
  });
});

test.each(["toml", "yaml", "json", "json5", "ini", "dotenv"])(
  "prints a %s example that the app's migrations leave alone",
  async (format) => {
    const name = format === "dotenv" ? "app.env" : `app.${format}`;
    const path = join(folderWith(), name);
    const migrations = [(data) => ({ ...data, stray: true })];
    const app = {
      table: table({ n: t.port({ default: 1 }) }),
      sources: [file(path, { migrations })],
    };
    const { out } = await cli(app, `example ${format}`);
    expect(out).toMatch(/\$version"? ?[=:] ?1/);
    writeFileSync(path, out);
    expect(await cli(app, "get n")).toEqual(ok("1\n"));
  },
);

test("prints a schema with profiles for an app that reads them", async () => {
  const sources = [file("app.toml", { profile: "prod" })];
  const { out } = await cli({ table: table({ n: t.port() }), sources }, "schema --required");
  const accepts = new Ajv2020().compile(JSON.parse(out));
  const documents = [{ n: 2 }, {}, { m: 2 }].map((prod) => ({ n: 1, profiles: { prod } }));
  expect(documents.map((document) => accepts(document))).toEqual([true, true, false]);
});
