// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are references in dotenv files
import dotenv from "dotenv";
import { expand } from "dotenv-expand";
import { createStore, t, table } from "setpoint";
import { env, file } from "setpoint/node";
import { describe, expect, it, vi } from "vitest";
import { tempFolder } from "../support/files.js";

/** The variables that an app sees. Of the files, the last wins. */
function withDotenv(folder, names, vars) {
  const path = names.map(folder.path).reverse();
  const { parsed } = dotenv.config({ path, processEnv: {}, quiet: true });
  const processEnv = { ...vars };
  expand({ parsed, processEnv });
  return processEnv;
}

function withSetpoint(declared, folder, names, vars, onWarning = () => {}) {
  const options = { optional: true, allowSecrets: true, expand: { vars } };
  return createStore(declared, {
    sources: [
      ...names.map((name) => file(folder.path(name), options)),
      env({ prefix: "", vars, allowSecrets: true }),
    ],
    onWarning,
  }).value;
}

describe("a Laravel-style .env has the same values", () => {
  const files = {
    ".env": [
      'APP_NAME="Corner Shop"',
      "APP_KEY=base64:c2hvcC9rZXk+MQ==",
      "APP_DEBUG=true",
      "APP_HOST=shop.test",
      "APP_URL=https://${APP_HOST}:${HTTPS_PORT:-8443}",
      "",
      "# The database",
      "DB_PORT=3306 # the usual",
      "DB_PASSWORD=",
      "",
      'MAIL_FROM_ADDRESS="hello@${APP_HOST}"',
      'MAIL_FROM_NAME="${APP_NAME}"',
      'VITE_APP_NAME="${APP_NAME}"',
      "",
    ].join("\n"),
    ".env.local": "APP_DEBUG=false\nDB_PORT=${FORWARD_DB_PORT:-3307}\nDB_PASSWORD='p#ss word'\n",
  };

  const Shop = table({
    app: table({ name: t.string(), key: t.secret(t.string()), debug: t.boolean(), url: t.url() }),
    db: table({ port: t.port(), password: t.string() }),
    mail: table({ from: table({ address: t.email(), name: t.string() }) }),
  });

  it.each([
    ["alone", [".env"], {}, { app: { url: "https://shop.test:8443" }, db: { password: "" } }],
    [
      "when variables beat the lines that others refer to",
      [".env"],
      { APP_NAME: "Kiosk", APP_HOST: "kiosk.test", HTTPS_PORT: "444" },
      { app: { url: "https://kiosk.test:444" }, mail: { from: { name: "Kiosk" } } },
    ],
    ["with a blank", [".env"], { HTTPS_PORT: "" }, { app: { url: "https://shop.test:8443" } }],
    [
      "under .env.local",
      [".env", ".env.local"],
      {},
      { app: { debug: false }, db: { port: 3307, password: "p#ss word" } },
    ],
    ["under both", [".env", ".env.local"], { DB_PORT: "1" }, { db: { port: 1 } }],
    ["with a file missing", [".env", ".env.test"], {}, { db: { port: 3306 } }],
  ])("%s", (_, names, vars, expected) => {
    const folder = tempFolder(files);
    const theirs = withDotenv(folder, names, vars);
    const onWarning = vi.fn();
    const ours = withSetpoint(Shop, folder, names, vars, onWarning);
    expect({ ...ours, app: { ...ours.app, key: ours.app.key.reveal() } }).toEqual({
      app: {
        name: theirs.APP_NAME,
        key: theirs.APP_KEY,
        debug: theirs.APP_DEBUG === "true",
        url: theirs.APP_URL,
      },
      db: { port: Number(theirs.DB_PORT), password: theirs.DB_PASSWORD },
      mail: { from: { address: theirs.MAIL_FROM_ADDRESS, name: theirs.MAIL_FROM_NAME } },
    });
    expect(ours).toMatchObject(expected);
    expect(onWarning).not.toHaveBeenCalled();
  });
});

describe("where setpoint differs from dotenv-expand", () => {
  const Pair = table({ a: t.string(), b: t.string() });
  const names = [".env", ".env.local"];

  it.each([
    ["B=$A", "one", "$A"],
    ["B='${A}'", "one", "${A}"],
    ["B=\\${A}", "${A}", "\\one"],
    ["B=x$$", "x$$", "x$"],
    ["B=x#y", "x", "x#y"],
  ])("%s is %s there and %s here", (line, theirs, ours) => {
    const folder = tempFolder({ ".env": `A=one\n${line}\n` });
    expect(withDotenv(folder, names, {}).B).toBe(theirs);
    expect(withSetpoint(Pair, folder, names, {}).b).toBe(ours);
  });

  it.each([
    ["B=${MISSING}", ""],
    ["B=${MISSING-two}", "two"],
    ["B=${A:+two}", "two"],
  ])("%s is an error", (line, theirs) => {
    const folder = tempFolder({ ".env": `A=one\n${line}\n` });
    expect(withDotenv(folder, names, {}).B).toBe(theirs);
    expect(() => withSetpoint(Pair, folder, names, {})).toThrow(".env:2");
  });

  it("a reference does not reach down into another file", () => {
    const folder = tempFolder({ ".env": "A=one\nB=two\n", ".env.local": "B=${A}\n" });
    expect(() => withSetpoint(Pair, folder, names, {})).toThrow(".env.local:1");
    folder.write(".env.local", "B=${A:-none}\n");
    expect(withSetpoint(Pair, folder, names, {}).b).toBe("none");
  });

  it("a reference does not follow a higher file", () => {
    const folder = tempFolder({ ".env": "A=one\nB=${A}\n", ".env.local": "A=two\n" });
    expect(withDotenv(folder, names, {})).toEqual({ A: "two", B: "two" });
    expect(withSetpoint(Pair, folder, names, {})).toEqual({ a: "two", b: "one" });
  });

  it("a fallback does follow it", () => {
    const folder = tempFolder({ ".env": "A=one\n", ".env.local": "A=two\n" });
    const Derived = table({ a: t.string(), b: t.string() }, { fallbacks: { b: ({ a }) => a } });
    expect(withSetpoint(Derived, folder, names, {})).toEqual({ a: "two", b: "two" });
  });
});
