import { execFileSync } from "node:child_process";
import { createStore, t, table, text } from "setpoint";
import { json, json5 } from "setpoint/formats";
import { env, file } from "setpoint/node";
import { describe, expect, it } from "vitest";
import { checkout, tempFolder } from "../support/files.js";

const files = {
  "default.json": `{
    // node-config allows comments in JSON.
    "title": "Wiki",
    "port": 3000,
    "locales": ["en", "de"],
    "db": { "host": "localhost", "pool": 4, "tls": false },
    "quotas": { "guest": 1, "member": 10 }
  }`,
  "production.json": `{
    "locales": ["fr"],
    "db": { "host": "db.internal", "tls": { "ca": "ca.pem" } },
    "quotas": { "member": 50, "admin": 500 }
  }`,
  "custom-environment-variables.json": JSON.stringify({
    title: "WIKI_TITLE",
    port: { __name: "PORT", __format: "number" },
    locales: { __name: "LOCALES", __format: "json" },
    db: { host: "PGHOST", pool: "PGPOOL" },
  }),
};
const local = {
  "local.json": '{ "title": "Mine", "db": { "pool": 1 } }',
  "local-production.json": '{ "db": { "pool": 2 } }',
};

const Wiki = table({
  title: t.string({ env: "WIKI_TITLE" }),
  port: t.port({ env: "PORT" }),
  locales: t.list(t.string(), { env: "LOCALES" }),
  db: table({
    host: t.string({ env: "PGHOST" }),
    pool: t.integer({ env: "PGPOOL" }),
    tls: t.oneOf([false, table({ ca: t.string() })]),
  }),
  quotas: t.map(t.integer()),
});

/** node-config loads once, as it is imported, so each case needs a process. */
function withNodeConfig(folder, vars) {
  const print = 'JSON.stringify(require("config"))';
  const options = { cwd: checkout, env: { ...vars, NODE_CONFIG_DIR: folder.root } };
  return JSON.parse(execFileSync(process.execPath, ["-p", print], options));
}

function withSetpoint(folder, vars) {
  const stage = vars.NODE_CONFIG_ENV || vars.NODE_ENV || "development";
  return createStore(Wiki, {
    sources: [
      ...["default", stage, "local", `local-${stage}`].map((name) =>
        file(folder.path(`${name}.json`), { optional: true }),
      ),
      text(vars.NODE_CONFIG ?? "", json, { name: "NODE_CONFIG" }),
      env({ prefix: "", vars, declaredOnly: true, empty: "unset" }),
    ],
  }).value;
}

describe("a node-config cascade has the same values", () => {
  const NODE_ENV = "production";

  it.each([
    ["with the defaults alone", {}, {}, { db: { host: "localhost", tls: false } }],
    [
      "with a stage's file",
      {},
      { NODE_ENV },
      { locales: ["fr"], db: { pool: 4, tls: { ca: "ca.pem" } }, quotas: { guest: 1, member: 50 } },
    ],
    ["with local files", local, { NODE_ENV }, { title: "Mine", db: { pool: 2 } }],
    [
      "with NODE_CONFIG_ENV",
      local,
      { NODE_ENV: "test", NODE_CONFIG_ENV: NODE_ENV },
      { db: { pool: 2 } },
    ],
    [
      "with variables",
      local,
      { NODE_ENV, WIKI_TITLE: "Docs", PORT: "80", LOCALES: '["nl"]', PGHOST: "db2" },
      { title: "Docs", port: 80, locales: ["nl"], db: { host: "db2" } },
    ],
    [
      "with blank variables",
      {},
      { NODE_ENV, WIKI_TITLE: "", PORT: "", LOCALES: "", PGHOST: "", PGPOOL: "" },
      { title: "Wiki", port: 3000, locales: ["fr"], db: { host: "db.internal", pool: 4 } },
    ],
    [
      "with NODE_CONFIG between the files and the variables",
      local,
      { NODE_CONFIG: '{ "title": "Ours", "port": 1 }', PORT: "2" },
      { title: "Ours", port: 2 },
    ],
    ["with variables that nothing maps", {}, { QUOTAS: "{}", DB_TLS: "1" }, { db: { tls: false } }],
  ])("%s", (_, more, vars, expected) => {
    const folder = tempFolder({ ...files, ...more });
    expect(withSetpoint(folder, vars)).toEqual(withNodeConfig(folder, vars));
    expect(withSetpoint(folder, vars)).toMatchObject(expected);
  });
});

describe("where setpoint differs from node-config", () => {
  it("a variable has its field's type, and one of spaces is blank", () => {
    const folder = tempFolder(files);
    const vars = { PGPOOL: "8", PGHOST: " " };
    expect(withNodeConfig(folder, vars).db).toMatchObject({ pool: "8", host: " " });
    expect(withSetpoint(folder, vars).db).toMatchObject({ pool: 8, host: "localhost" });
  });

  it("bare keys in a .json file need the JSON5 format", () => {
    const folder = tempFolder({ ...files, "local.json": "{ title: 'Mine' }" });
    expect(withNodeConfig(folder, {}).title).toBe("Mine");
    expect(() => withSetpoint(folder, {})).toThrow("local.json:1:3");
    const sources = ["default.json", "local.json"].map((name) =>
      file(folder.path(name), { format: json5 }),
    );
    expect(createStore(Wiki, { sources }).value).toEqual(withNodeConfig(folder, {}));
  });
});
