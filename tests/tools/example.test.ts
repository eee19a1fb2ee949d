import { createStore, t, table, text } from "setpoint";
import * as formats from "setpoint/formats";
import { toExample } from "setpoint/tools";
import { describe, expect, test } from "vitest";
import { failure, withWarnings } from "../support/config.js";
import { Everything, SECRET } from "./everything.js";

const Service = table({
  host: t.string({ doc: "Where it runs." }),
  db: table({ password: t.secret(t.string()), pool: t.integer({ default: 4 }) }),
  tls: t.optional(table({ cert: t.string({ examples: ["a.pem"] }) })),
});

describe.each(Object.entries(formats))("%s", (name, format) => {
  const load = (declared, content, options) =>
    withWarnings(declared, { sources: [text(content, format, options)] });

  test.each([undefined, "snake", "kebab", "pascal"])(
    "loads to the defaults in case %s",
    (keyCase) => {
      const example = toExample(Everything, format, { keyCase });
      const { config, warnings } = load(Everything, example);
      expect(config.value).toEqual(createStore(Everything).value);
      expect(warnings).toEqual([]);
      for (const path of ["name", "big", "tags", "limits", "servers", "modelId", "db.pool.size"]) {
        expect(config.explain(path).source, path).toBe("text");
      }
      expect(example).not.toContain(SECRET);
      expect(toExample(Everything, name, { keyCase })).toBe(example);
    },
  );

  test("required values and secrets are left to fill in", () => {
    const example = toExample(Service, format);
    expect(example).toMatch(/Where it runs\.\n.* Required\. Type: string\.\n/);
    expect(example).toContain("Required secret.");
    const missing = failure(() => load(Service, example)).issues.map(({ path }) => path);
    expect(missing).toEqual(["host", "db.password"]);

    const filled = example
      .replace(/^( *)(?:#|;|\/\/)(?=\S)/gm, "$1")
      .replace(/^(.*(?:host|password)"? ?[=:]) ?(,?)$/gim, '$1 "x"$2');
    const { value } = load(Service, filled, { allowSecrets: true }).config;
    expect([value.host, value.db.password.reveal(), value.tls]).toEqual([
      "x",
      "x",
      { cert: "a.pem" },
    ]);
  });

  test("the password in a default URL is not written", () => {
    const url = t.url({ default: `postgres://me:${SECRET}@db/app` });
    const declared = table({ url, replicas: t.list(table({ url }), { default: [] }) });
    const example = toExample(declared, format);
    expect(example).toContain("postgres://me:[secret]@db/app");
    expect(example).not.toContain(SECRET);
    expect(load(declared, example).config.value.url).toContain(SECRET);
  });

  test("a doc cannot leave its comment", () => {
    const doc = "a\nport = 1\rport: 2\u2028port=3 */ \u0000";
    const declared = table({ port: t.port({ default: 80, doc }) }, { doc });
    const { config, warnings } = load(declared, toExample(declared, format));
    expect([config.value, warnings]).toEqual([{ port: 80 }, []]);
  });
});

test("a default that would mean something else in a file is commented out", () => {
  const example = toExample(Everything, "toml");
  for (const line of ['#dataDir = "data"', '#plugins = ["core"]', "#oldPort = 1", "#[storage]"]) {
    expect(example).toContain(`\n${line}\n`);
  }
  expect(example).not.toContain("dryRun");
});

test("dotenv takes a prefix, and leaves out what has no variable", () => {
  const declared = table({ a: t.port({ default: 1 }), b: t.port({ default: 2, env: false }) });
  expect(toExample(declared, "dotenv", { envPrefix: "APP" })).toBe(
    "# Type: port (0 to 65535).\nAPP_A=1\n",
  );
});

test("a format of the app's own gets the defaults, if it can write", () => {
  const edit = (_text, edits) =>
    edits.map(({ path, value }) => `${path.join("/")} ${value}`).join();
  expect(toExample(Service, { parse: JSON.parse, edit })).toBe("db/pool 4");
  expect(() => toExample(Service, { parse: JSON.parse })).toThrow(/format that has edit/);
  expect(() => toExample(Service, "xml")).toThrow(/toml, yaml/);
});
