import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createStore, env, t, table, text } from "setpoint";
import { dotenv, yaml } from "setpoint/formats";
import { afterAll, describe, expect, it, vi } from "vitest";
import { doc, failure, messages, vars, withWarnings } from "../support/config.js";

const App = table({
  port: t.port({ default: 80 }),
  debug: t.boolean({ default: false }),
  name: t.string({ default: "app" }),
  hostName: t.optional(t.string()),
  url: t.optional(t.url({ env: "DATABASE_URL" })),
  tags: t.list(t.string(), { default: ["x", "y", "z"] }),
  limits: t.map(t.integer(), { default: {}, combine: "replace" }),
  servers: t.list(table({ host: t.string(), maxLoad: t.integer({ default: 1 }) }), { default: [] }),
  db: table({
    maxIdle: t.integer({ default: 0 }),
    pool: t.integer({ default: 0 }),
    password: t.optional(t.secret(t.string())),
  }),
  local: table({ n: t.integer({ default: 0 }) }, { env: false }),
});
const read = (...sources) =>
  createStore(App, { sources, onWarning: ({ message }) => expect.unreachable(message) }).value;

it.each([
  "APP_DB_MAX_IDLE",
  "APP_DB__MAX_IDLE",
  "APP__db__max_idle",
  "app_db_max_idle",
  "APP_DB__maxIdle",
])("reads %s", (name) => {
  expect(read(vars({ [name]: "8" })).db.maxIdle).toBe(8);
});

it("reads process.env at each load, and leaves it alone", async () => {
  vi.stubEnv("SETPOINT_TEST_PORT", "1");
  const config = createStore(App, { sources: [env({ prefix: "SETPOINT_TEST_" })] });
  vi.stubEnv("SETPOINT_TEST_PORT", "2");
  const before = { ...process.env };
  await config.reload();
  expect([config.get("port"), { ...process.env }]).toEqual([2, before]);
  vi.unstubAllEnvs();
});

it("takes an empty variable as unset, but for a string", () => {
  expect(read(vars({ APP_DEBUG: "", APP_PORT: " ", APP_TAGS: "", APP_NAME: "" }))).toMatchObject({
    debug: false,
    port: 80,
    tags: ["x", "y", "z"],
    name: "",
  });
});

it("reads an exact name in place of the usual one", () => {
  expect(read(vars({ DATABASE_URL: "a://b" })).url).toBe("a://b");
  const { warnings } = withWarnings(App, {
    sources: [vars({ APP_URL: "a://b", APP_LOCAL_N: "1" })],
  });
  expect(warnings.map(({ key }) => key)).toEqual(["APP_URL", "APP_LOCAL_N"]);
});

it("takes no stranger's variable without a prefix", () => {
  const strangers = { PORT: "1", HOSTNAME: "box", DB: "postgres", PATH: "/bin", LIMITS__eu: "2" };
  expect(read(env({ prefix: "", vars: strangers }))).toMatchObject({
    port: 1,
    hostName: undefined,
    limits: { eu: 2 },
  });
});

it("ignores other programs' lines in a shared dotenv file", () => {
  const config = createStore(App, {
    sources: [text("OTHER=1\nPORT=2\nAPP_PORT=3", dotenv, { prefix: "APP", name: ".env" })],
  });
  expect(config.explain("port")).toMatchObject({
    value: 3,
    source: ".env",
    key: "APP_PORT",
    line: 3,
  });
});

describe("lists, maps and tables", () => {
  it.each([
    [{ APP_TAGS: "red,blue" }],
    [{ APP_TAGS: '["red","blue"]' }],
    [{ APP_TAGS__1: "blue", APP_TAGS__0: "red" }],
    [{ APP_TAGS__1: "blue", APP_TAGS: "red,green" }],
  ])("reads %j", (given) => {
    expect(read(vars(given)).tags).toEqual(["red", "blue"]);
  });

  it("patches one item of what the lower sources give", () => {
    const lower = doc('tags = ["a", "b"]\nlimits = { us = 1 }\nservers = [{ host = "h" }]');
    expect(
      read(
        lower,
        vars({ APP_TAGS__1: "c", APP_LIMITS__eu_West: "2", APP_SERVERS__0__MAX_LOAD: "3" }),
      ),
    ).toMatchObject({
      tags: ["a", "c"],
      limits: { us: 1, eu_West: 2 },
      servers: [{ host: "h", maxLoad: 3 }],
    });
  });

  it("refuses a gap in a list", () => {
    expect(failure(() => read(vars({ APP_TAGS__99999999999: "a" }))).issues).toMatchObject([
      { key: "APP_TAGS__99999999999", message: expect.stringContaining("gap") },
    ]);
  });

  it("reads a whole table as JSON or in a format, below its own variables", () => {
    expect(read(vars({ APP_DB_POOL: "3", APP_DB: '{"max_idle": 1, "pool": 2}' })).db).toMatchObject(
      { maxIdle: 1, pool: 3 },
    );
    expect(
      read(vars({ APP_DB: "{pool: 2}", APP_TAGS: "[a, 007]" }, { format: yaml })),
    ).toMatchObject({ db: { pool: 2 }, tags: ["a", "007"] });
    expect(failure(() => read(vars({ APP_DB: '{"pool": "x"}' }))).issues).toMatchObject([
      { path: "db.pool", key: "APP_DB" },
    ]);
  });
});

describe("mistakes", () => {
  it("warns of an unknown variable, or refuses it on request", () => {
    const { warnings } = withWarnings(App, { sources: [vars({ APP_PROT: "1", APPLE: "2" })] });
    expect(warnings).toMatchObject([
      {
        code: "unknown",
        key: "APP_PROT",
        message: expect.stringContaining("Did you mean APP_PORT?"),
      },
    ]);
    expect(() => read(vars({ APP_PROT: "1" }, { unknownKeys: "error" }))).toThrow("APP_PROT");
    expect(read(vars({ APP_PROT: "1" }, { unknownKeys: "ignore" })).port).toBe(80);
  });

  it("refuses two spellings that disagree", () => {
    expect(messages(() => read(vars({ APP_DB_POOL: "1", APP_DB__POOL: "2" })))).toEqual([
      "db.pool is given twice, as APP_DB_POOL and as APP_DB__POOL. Unset one.",
    ]);
  });

  it("throws for a clash or a missing prefix", () => {
    const Clash = table({ dbPool: t.integer(), db: table({ pool: t.integer() }) });
    expect(() => createStore(Clash, { sources: [vars({})] })).toThrow(
      new TypeError(
        "dbPool and db.pool both read the variable APP_DB_POOL. Give one of them another with the option env.",
      ).message,
    );
    expect(() => env({})).toThrow("needs a prefix");
  });

  it("skips the service links of Kubernetes", () => {
    const links = {
      APP_SERVICE_HOST: "10.0.0.1",
      APP_SERVICE_PORT: "80",
      APP_SERVICE_PORT_HTTP: "80",
      APP_PORT_80_TCP: "tcp://10.0.0.1:80",
      APP_PORT_80_TCP_ADDR: "10.0.0.1",
    };
    expect(read(vars({ ...links, APP_PORT: "tcp://10.0.0.1:80" })).port).toBe(80);
    expect(read(vars({ ...links, APP_PORT: "81" })).port).toBe(81);
    expect(() => read(vars({ APP_PORT: "tcp://10.0.0.1:80" }))).toThrow("expected a port");
  });
});

describe("_FILE", () => {
  const folder = mkdtempSync(join(tmpdir(), "setpoint-"));
  afterAll(() => rmSync(folder, { recursive: true }));
  const fromFile = (content, more, options = { allowSecrets: true }) => {
    writeFileSync(join(folder, "secret"), content);
    return read(
      vars({ APP_DB_PASSWORD_FILE: join(folder, "secret"), ...more }, options),
    ).db.password.reveal();
  };

  it.each([
    ["p w\n", "p w"],
    ["\ufeffp\r\n", "p"],
    ["p\n\n", "p\n"],
    [Buffer.from("\ufeffpä\r\n", "utf16le"), "pä"],
  ])("reads %j", (content, secret) => {
    expect(fromFile(content)).toBe(secret);
  });

  it("wins over a blank variable, and clashes with a set one", () => {
    expect(fromFile("p", { APP_DB_PASSWORD: "" })).toBe("p");
    expect(() => fromFile("p", { APP_DB_PASSWORD: "q" })).toThrow("given twice");
  });

  it("says what is wrong with the file", () => {
    expect(() => fromFile("p", {}, {})).toThrow("allowSecrets");
    expect(() => fromFile(Buffer.from([0xe4]))).toThrow("Save it as UTF-8");
    expect(() => fromFile("", { APP_DB_PASSWORD_FILE: join(folder, "none") })).toThrow(
      "does not exist",
    );
    expect(() => fromFile("", { APP_DB_PASSWORD_FILE: folder })).toThrow("is a folder");
    expect(() => fromFile("", { APP_NAME_FILE: "x" })).toThrow("Only a secret");
  });
});
