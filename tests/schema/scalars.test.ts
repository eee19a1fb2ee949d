import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { t, table, values } from "setpoint";
import { describe, expect, it } from "vitest";
import { doc, load, messages, storeOf, vars, withWarnings } from "../support/config.js";

const utc = (text) => new Date(`${text}Z`);

/** For each field: text that it reads, with the value; and text that it refuses, with any advice. */
const CASES = {
  string: [t.string(), { "007310": "007310", true: "true", " a ": " a ", "": "" }, {}],
  "bounded string": [
    t.string({ min: 2, max: 3, pattern: /^\P{Lu}+$/gu }),
    { ab: "ab", "😀😀😀": "😀😀😀" },
    { a: "2 to 3 characters", abcd: "", AB: "matching" },
  ],
  number: [
    t.number(),
    {
      8080: 8080,
      " 8_080 ": 8080,
      "0x1F": 31,
      "-0b11": -3,
      "1e3": 1000,
      "-.5": -0.5,
      "+1.5": 1.5,
      "010": 10,
      "100000000000000000000": 1e20,
    },
    {
      "12abc": "",
      "1,5": "separators",
      "1 000": "separators",
      NaN: "",
      Infinity: "",
      "1e999": "",
      _1: "",
      "9007199254740993": "t.bigint",
    },
  ],
  integer: [
    t.integer({ min: 1 }),
    { 1: 1, "2.0": 2, "1e3": 1000 },
    {
      0: "at least 1",
      1.5: "",
      "1.000": "separators",
      "9007199254740995": "t.bigint",
      "1e16": "t.bigint",
    },
  ],
  port: [t.port(), { 0: 0, 65535: 65535 }, { 65536: "0 to 65535", "-1": "", "80a": "" }],
  bigint: [
    t.bigint({ max: 2n ** 64n }),
    { "9007199254740995": 9007199254740995n, "-0xff": -255n, "1_0": 10n },
    { 1.5: "", "18446744073709551617": "at most" },
  ],
  decimal: [
    t.decimal(),
    { "19.90": "19.90", " -1_000.000000000000000001": "-1000.000000000000000001" },
    { "1,5": "", "0x1": "" },
  ],
  boolean: [
    t.boolean(),
    { true: true, YES: true, On: true, 1: true, False: false, no: false, " off ": false, 0: false },
    { 2: "", y: "yes or no" },
  ],
  enum: [
    t.enum(["readOnly", "a-b", "a_b", 1]),
    { readOnly: "readOnly", READ_ONLY: "readOnly", a_b: "a_b", 1: 1 },
    { AB: "", "-1": "", readOnyl: "Did you mean readOnly?" },
  ],
  duration: [
    t.duration(),
    {
      "500ms": 500,
      "1h30m": 5_400_000,
      "1.5 hours": 5_400_000,
      "1 hour, 5 Min": 3_900_000,
      "1.1s": 1100,
      PT5S: 5000,
      P1DT1M: 86_460_000,
      "2w": 1_209_600_000,
      "250us": 0.25,
      0: 0,
    },
    {
      30: '"30s"',
      "-5s": "",
      "1h30": "",
      "5m1h": "",
      "1,5h": "",
      "1M": "Write m",
      "1 month": "use days",
      P1M: "use days",
      PT: "",
      "PT1.2.3S": "",
      "1.000s": "separators",
    },
  ],
  "bounded duration": [
    t.duration({ min: "1s", max: 60_000 }),
    { "1m": 60_000 },
    { "999ms": "1s to 60000", "61s": "" },
  ],
  bytes: [
    t.bytes(),
    { 512: 512, "10 MB": 1e7, "1.5GiB": 1.5 * 2 ** 30, "1.1kb": 1100, "2Ki": 2048, "3 bytes": 3 },
    { "512m": "MiB", 1.5: "", "-1": "", "1,5GB": "", "1.000 MB": "separators", "9000 PiB": "" },
  ],
  date: [
    t.date(),
    {
      "2026-03-01": utc("2026-03-01T00:00"),
      "2026/3/1": utc("2026-03-01T00:00"),
      "1 Mar 2026": utc("2026-03-01T00:00"),
      "March 1st, 2026": utc("2026-03-01T00:00"),
      "2026-03-01 09:30": utc("2026-03-01T09:30"),
      "2026-03-01t09:30:00.12345-02:30": utc("2026-03-01T12:00:00.123"),
      "Sun, 01 Mar 2026 09:30:00 GMT": utc("2026-03-01T09:30"),
      "0099-02-28": utc("0099-02-28T00:00"),
    },
    {
      "01/02/2026": "year first",
      "2026-02-30": "no such day",
      "2026-13-01": "",
      "1 Foo 2026": "",
      "2026-03-01T24:00": "no such time",
      "2026-03-01 9:30 PM": "",
      "2026-03-011": "",
      1772323200: "",
    },
  ],
  url: [
    t.url(),
    {
      "HTTPS://Example.com": "HTTPS://Example.com",
      "mongodb://a:1,b:2/db": "mongodb://a:1,b:2/db",
      "mailto:a@b.c": "mailto:a@b.c",
    },
    {
      "example.com": "scheme",
      "db:5432": "scheme",
      "http:/x": "",
      "http://a b": "",
      "http://": "",
    },
  ],
  "https url": [
    t.url({ protocols: ["https:"] }),
    { "https://a": "https://a" },
    { "http://a": "a URL (https)" },
  ],
  ip: [
    t.ip(),
    { "192.0.2.1": "192.0.2.1", "FE80::1%eth0": "FE80::1%eth0" },
    { "256.0.0.1": "", "010.0.0.1": "", "1.2.3": "", "1.2.3.4.": "", ":::": "" },
  ],
  uuid: [
    t.uuid(),
    { "123E4567-e89b-12d3-a456-426614174000": "123E4567-e89b-12d3-a456-426614174000" },
    { "123e4567": "" },
  ],
  email: [
    t.email(),
    { "O'Neil+x@bücher.example": "O'Neil+x@bücher.example" },
    { "a@": "", "a@b@c": "", "a..b@c.d": "", "A <a@b.c>": "" },
  ],
  address: [
    t.address(),
    { "db:5432": { host: "db", port: 5432 }, "[::1]:80": { host: "::1", port: 80 } },
    { db: "Add the port", "::1": "brackets", "db:70000": "", "http://db:1": "" },
  ],
  path: [
    t.path(),
    { "a/../b": resolve("b"), "~/x": join(homedir(), "x"), "~x": resolve("~x") },
    { "C:\temp": "control characters" },
  ],
  list: [
    t.list(t.string()),
    {
      "a, b": ["a", "b"],
      "a,": ["a"],
      a: ["a"],
      '["a,b", 1.50]': ["a,b", "1.50"],
      '"a", "b"': ["a", "b"],
      "[]": [],
      "[::1]:80": ["[::1]:80"],
    },
    { "[a, b]": "JSON", "['a'": "JSON" },
  ],
  "list of bigint": [
    t.list(t.bigint()),
    { "[9007199254740995]": [9007199254740995n], 5: [5n] },
    { "1,x": "x.1" },
  ],
  map: [t.map(t.integer()), { '{"a": "1"}': { a: 1 } }, { "a=1": "JSON", "[1]": "" }],
  optional: [t.optional(t.integer(), { default: 1 }), { null: undefined, 2: 2 }, { none: "" }],
  "optional string": [t.optional(t.string()), { null: "null" }, {}],
  unknown: [t.unknown(), { 1: "1", "{}": "{}" }, {}],
};

describe.each(Object.entries(CASES))("%s", (_name, [field, accepted, refused]) => {
  it.each(Object.entries(accepted))("reads %j, and loads its JSON back", (text, value) => {
    const config = storeOf(field, vars({ APP_X: text }));
    expect(config.value.x).toEqual(value);
    expect(load(field, values(JSON.parse(JSON.stringify(config))))).toEqual(value);
  });

  for (const [text, advice] of Object.entries(refused)) {
    it(`refuses ${JSON.stringify(text)}`, () => {
      const [message, ...others] = messages(() => load(field, vars({ APP_X: text })));
      expect(message).toMatch(/^x(\.\d)?: expected /);
      expect(message).toContain(advice);
      expect(others).toEqual([]);
    });
  }
});

describe("typed data", () => {
  it.each([
    [t.string(), "2.50", "2.50"],
    [t.string(), "true", "true"],
    [t.string(), "2026-03-01", "2026-03-01"],
    [t.string(), "9007199254740995", "9007199254740995"],
    [t.decimal(), "0.10000000000000000001", "0.10000000000000000001"],
    [t.boolean(), "1", true],
    [t.enum(["1.10", "1.1"]), "1.10", "1.10"],
    [t.list(t.integer()), "5", [5]],
    [t.address(), '{ host = "db", port = 1 }', { host: "db", port: 1 }],
    [t.unknown(), "{ n = 9007199254740995 }", { n: 9007199254740995n }],
  ])("reads case %#, %2$s", (field, literal, value) => {
    expect(load(field, doc(`x = ${literal}`))).toEqual(value);
  });

  it("asks for quotes where the text as typed is lost", () => {
    const parsed = { name: "own", load: () => ({ x: 2.5 }) };
    for (const field of [t.string(), t.decimal()])
      expect(messages(() => load(field, parsed))[0]).toContain("in quotes");
    expect(messages(() => load(t.bigint(), doc("x = 1e30")))[0]).toContain("every digit");
  });

  it("takes a bare duration from code alone", () => {
    expect(load(t.duration(), values({ x: 30 }))).toBe(30);
    expect(messages(() => load(t.duration(), doc("x = 30")))[0]).toContain("Add a unit");
  });

  it("gives a date that cannot be changed, and keeps the caller's apart", () => {
    const given = new Date(0);
    const date = load(t.date(), values({ x: given }));
    given.setTime(1);
    expect(() => date.setFullYear(2000)).toThrow("cannot be changed");
    expect(date).toStrictEqual(new Date(0));
  });

  it("warns of a password in a URL, without showing it", () => {
    const sources = [vars({ APP_X: "postgres://app:hunter2@db/main" })];
    const { warnings } = withWarnings(table({ x: t.url() }), { sources });
    expect(warnings).toMatchObject([
      { code: "secret", message: expect.stringContaining("t.secret(t.url())") },
    ]);
    expect(messages(() => load(t.url({ protocols: ["https"] }), ...sources))[0]).toContain(
      "postgres://app:[secret]@db/main",
    );
  });
});

describe("coerce: false", () => {
  const strict = { coerce: false };

  it.each([
    [t.integer(), '"1"'],
    [t.boolean(), '"true"'],
    [t.boolean(), "1"],
    [t.string(), "1"],
    [t.enum([1]), '"1"'],
    [t.list(t.string()), '"a"'],
    [t.list(t.integer()), '["1"]'],
    [t.map(t.integer()), '"{}"'],
  ])("refuses case %#, %2$s, in a typed format", (field, literal) => {
    expect(() => load(field, doc(`x = ${literal}`))).not.toThrow();
    expect(() => load(field, doc(`x = ${literal}`, strict))).toThrow("expected");
    expect(() => load(field.with(strict), doc(`x = ${literal}`))).toThrow("expected");
  });

  it("still reads text, but only true and false as booleans", () => {
    expect(load(t.integer(), vars({ APP_X: "1" }, strict))).toBe(1);
    expect(load(t.boolean(), vars({ APP_X: "false" }, strict))).toBe(false);
    expect(() => load(t.boolean(), vars({ APP_X: "no" }, strict))).toThrow("expected");
  });

  it("is decided by the narrowest option", () => {
    const open = (field, source) =>
      withWarnings(table({ x: field }), { ...strict, sources: [doc('x = "1"', source)] });
    expect(() => open(t.integer())).toThrow("expected");
    expect(open(t.integer(), { coerce: true }).config.get("x")).toBe(1);
    expect(open(t.integer({ coerce: true }), strict).config.get("x")).toBe(1);
    expect(() => load(table({ n: t.integer() }, strict), doc('x.n = "1"'))).toThrow("expected");
  });
});
