import { t, table, text } from "setpoint";
import { dotenv, yaml } from "setpoint/formats";
import { args, file } from "setpoint/node";
import { describe, expect, it } from "vitest";
import { failure, load, messages, storeOf, vars, withWarnings } from "../support/config.js";
import { tempFolder } from "../support/files.js";

const flags = (...argv) => args({ argv, positionals: true });

describe("env: false and flag: false", () => {
  const auth = table({ off: t.boolean({ default: false, env: false, flag: false }) });

  it.each([
    [vars({ APP_X: '{"off": true}' }), "variable"],
    [flags("--x", '{"off": true}'), "flag"],
  ])("hold inside a table's JSON", (source, means) => {
    expect(messages(() => load(auth, source))).toEqual([
      `x.off cannot be set by a ${means}. Remove it here.`,
    ]);
  });

  it("can be lifted on a wrapper", () => {
    const field = t.optional(t.string({ env: false })).with({ env: "NAME" });
    expect(load(field, vars({ NAME: "a" }))).toBe("a");
  });
});

describe("a key given twice in a value's JSON", () => {
  const pool = table({ size: t.integer() });

  it.each([
    [pool, '{"size": 1, "size": 2}'],
    [t.map(t.integer()), '{"size": 1, "siz\\u0065" : 2}'],
    [t.list(pool), '[{"size": 1}, {"size": 1, "size": 2}]'],
    [t.map(t.unknown()), '{"size": {"a": "}"}, "size": 2}'],
    [t.union("kind", { a: pool }), '{"kind": "a", "size": 1, "size": 2}'],
  ])("is an error (%#)", (field, json) => {
    for (const source of [vars({ APP_X: json }), flags("--x", json)]) {
      expect(failure(() => load(field, source)).issues).toMatchObject([
        { code: "syntax", path: "x", message: 'x gives the key "size" twice. Remove one.' },
      ]);
    }
  });

  it("is not one in another object, or inside a string", () => {
    const data = { a: { a: 1 }, b: { a: '{"a": 1, "a": 2}', b: "b" } };
    expect(load(t.map(t.unknown()), vars({ APP_X: JSON.stringify(data) }))).toEqual(data);
  });

  it("is not named where it may be a secret", () => {
    const source = vars({ APP_X: '{"hunter2": 1, "hunter2": 2}' }, { allowSecrets: true });
    expect(messages(() => load(t.secret(t.map(t.integer())), source))).toEqual([
      "x gives a key twice. Remove one.",
    ]);
  });
});

describe("a variable of a variant that is not chosen", () => {
  const s3 = table({ region: t.string({ env: "AWS_REGION" }), bucket: t.string() });
  const App = table({ x: t.union("kind", { s3, disk: table({}) }) });
  const start = (given) => withWarnings(App, { sources: [vars({ APP_X_KIND: "disk", ...given })] });

  it("is a warning", () => {
    const { config, warnings } = start({ APP_X_BUCKET: "b" });
    expect(config.value.x).toEqual({ kind: "disk" });
    expect(warnings).toMatchObject([
      { key: "APP_X_BUCKET", message: 'x.bucket is not used while kind is "disk".' },
    ]);
  });

  it("is skipped if it has an exact name, which other programs share", () => {
    expect(start({ AWS_REGION: "eu" }).warnings).toEqual([]);
  });
});

it("finds a custom field by the names that its from has", () => {
  const from = t.string({ env: "PATTERN", key: "re", flag: { short: "e" }, default: "" });
  const field = t.custom({ from, parse: (source) => source.toUpperCase() });
  for (const source of [vars({ PATTERN: "a" }), text("re: a", yaml), flags("-e", "a")]) {
    expect(load(field, source)).toBe("A");
  }
});

it("reads a dash in a prefix as an underscore", () => {
  for (const name of ["MY_APP_X", "my-app_x"]) {
    expect(load(t.port(), vars({ [name]: "80" }, { prefix: "my-app" }))).toBe(80);
  }
});

it.each([
  [t.url(), "localhost:808O"],
  [t.url(), "db:8080?tls=1"],
  [t.url(), "me:pass@db/app"],
  [t.enum(["11", "12"]), "1-1"],
  [t.port({ max: 99999 }), "70000"],
])("refuses a near miss (%#)", (field, APP_X) => {
  expect(failure(() => load(field, vars({ APP_X }))).issues).toMatchObject([{ code: "invalid" }]);
});

it.each([
  [t.url(), "mailto:me@example.com"],
  [t.url(), "sqlite:app@2.db"],
  [t.url(), "sms:5551234?body=hi"],
  [t.url(), "urn:x:a@b"],
  [t.url({ protocols: ["im"] }), "im:me@example.com"],
])("takes a URL that has no slashes (%#)", (field, APP_X) => {
  expect(load(field, vars({ APP_X }))).toBe(APP_X);
});

describe("flags", () => {
  it("repeats for a list inside a map", () => {
    const source = flags("--x.a", "1", "--x.b", "2", "--x.a", "3");
    expect(load(t.map(t.list(t.integer())), source)).toEqual({ a: [1, 3], b: [2] });
  });

  it("refuses a flag that is also the negation of a switch", () => {
    const field = table({
      proxy: t.boolean(),
      noProxy: t.list(t.string(), { flag: { long: "no-x-proxy" } }),
    });
    expect(() => load(field, flags())).toThrow(
      "x.noProxy and x.proxy both have the flag --no-x-proxy.",
    );
  });

  it.each(["off", "No"])("does not take %s after a switch for a positional word", (word) => {
    expect(messages(() => load(t.boolean(), flags("--x", word)))[0]).toContain(`--x=${word}`);
  });

  it("takes a value for a field that is a switch in only one variant", () => {
    const field = t.union("kind", { a: table({ v: t.string() }), b: table({ v: t.boolean() }) });
    expect(load(field, flags("--x-kind", "a", "--x-v", "hi"))).toEqual({ kind: "a", v: "hi" });
  });

  it.each([
    [t.string(), '"a,b"', "c, d", ["a,b", "c", "d"]],
    [t.bigint(), "[1, 12345678901234567891]", "3", [1n, 12345678901234567891n, 3n]],
    [table({ n: t.port() }), '{"n": 1}', '[{"n": 2}]', [{ n: 1 }, { n: 2 }]],
  ])("reads each use of a repeated flag as it would alone", (item, first, second, list) => {
    expect(load(t.list(item), flags("--x", first, "--x", second))).toEqual(list);
  });

  it("refuses broken JSON in a repeated flag", () => {
    expect(
      failure(() => load(t.list(t.string()), flags("--x", '["a",]', "--x", "c"))).message,
    ).toContain(`got ${JSON.stringify('["a",]')}.`);
  });
});

it.each([
  [t.list(t.string()), 'a,"b,c"', "as JSON"],
  [t.list(t.string()), "'a','b'", "as JSON"],
  [t.list(t.string()), "[a, b", "as JSON"],
  [t.bytes(), "100Mb", "Mb would be bits"],
  [t.date(), "before 1 Mar 2026", "expected a date"],
  [t.path(), "~bob/notes", "Write the whole path"],
])("refuses text that it could only misread: %#", (field, typed, reason) => {
  expect(messages(() => load(field, vars({ APP_X: typed })))[0]).toContain(reason);
});

it("drops the spaces around a path", () => {
  expect(load(t.path(), vars({ APP_X: " /etc/app " }))).toBe("/etc/app");
});

it("says why a YAML line with no space is not a key", () => {
  expect(messages(() => load(t.port({ default: 1 }), text("x:2", yaml)))[0]).toContain(
    "a space after",
  );
});

describe("secrets in variables", () => {
  const keys = t.secret(t.map(t.string()));

  it("reads an item of a map from its _FILE", () => {
    const path = tempFolder({ key: "hunter2\n" }).path("key");
    const source = vars({ APP_X__mail_FILE: path }, { allowSecrets: true });
    expect(load(t.map(t.secret(t.string())), source).mail.reveal()).toBe("hunter2");
  });

  it("hides a secret map's key where the map is refused or explained", () => {
    const given = { APP_X__tok123: "a" };
    expect(JSON.stringify(failure(() => load(keys, vars(given))).issues)).not.toContain("tok123");
    const config = storeOf(keys, vars(given, { allowSecrets: true }));
    expect(config.explain("x").key).toBe("[secret]");
  });

  it("allows a blank placeholder in a source that may hold no secret", () => {
    expect(load(t.optional(t.secret(t.string())), text("X=\n", dotenv))).toBeUndefined();
  });
});

it("ignores other programs' doubtful lines in a dotenv file, also when it saves", async () => {
  const others = 'DIR="C:\\temp\\new"\nWORD=“x”\nWORD=y\n';
  const folder = tempFolder({ ".env": `${others}APP_PORT=1\n` });
  const sources = [file(folder.path(".env"), { prefix: "APP", writable: true })];
  const { config, warnings } = withWarnings(table({ port: t.port() }), { sources });
  config.set("port", 2);
  await config.save();
  expect([folder.read(".env"), warnings]).toEqual([`${others}APP_PORT=2\n`, []]);
  folder.write(".env", "APP_PORT=“3”\n");
  await expect(config.reload()).rejects.toThrow("quotes");
});

it("keeps the version out of a mounted map, and in its file", async () => {
  const folder = tempFolder({ "a.toml": '"$version" = 1\na = 1\n' });
  const options = { mountAt: "x", writable: true, migrations: [(data) => data] };
  const config = storeOf(t.map(t.integer()), file(folder.path("a.toml"), options));
  expect(config.value.x).toEqual({ a: 1 });
  config.set("x", { a: 2 });
  await config.save();
  expect(folder.read("a.toml")).toBe('"$version" = 1\na = 2\n');
});
