import { t, table, text } from "setpoint";
import { dotenv, ini, json, yaml } from "setpoint/formats";
import { args } from "setpoint/node";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import { doc, failure, load, messages, storeOf, vars, withWarnings } from "../support/config.js";

/** The value of a field named mode, and the messages of the warnings. */
function warned(mode, source) {
  const { config, warnings } = withWarnings(table({ mode }), { sources: [source] });
  return [config.value.mode, warnings.map(({ message }) => message)];
}

describe("a leading zero", () => {
  const WARNING =
    "mode has a leading zero, and is read as 700. For octal, write 0o700; otherwise drop the zero.";

  test.each([
    ["INI", text("mode = 0700", ini)],
    ["YAML", text("mode: 0700", yaml)],
    ["JSON", text('{"mode": "0700"}', json)],
    ["dotenv", text("MODE=0700", dotenv)],
    ["a variable", vars({ APP_MODE: "0700" })],
    ["a flag", args({ argv: ["--mode", "0700"] })],
  ])("in %s is decimal, with a warning", (_, source) => {
    expect(warned(t.integer(), source)).toEqual([700, [WARNING]]);
    expect(warned(t.number(), source)).toEqual([700, [WARNING]]);
    expect(warned(t.bigint(), source)).toEqual([700n, [WARNING]]);
    expect(warned(t.string(), source)).toEqual(["0700", []]);
  });

  test.each([
    ["0o700", 448],
    ["700", 700],
    ["007", 7],
    ["089", 89],
  ])("is not the matter with %s", (typed, value) => {
    expect(warned(t.integer(), text(`mode: ${typed}`, yaml))).toEqual([value, []]);
    expect(warned(t.integer(), vars({ APP_MODE: typed }))).toEqual([value, []]);
  });

  test("in a secret is not quoted", () => {
    const source = vars({ APP_MODE: "01234" }, { allowSecrets: true });
    const [, warnings] = warned(t.secret(t.integer()), source);
    expect(warnings).toEqual([expect.not.stringContaining("1234")]);
  });
});

describe("a URL", () => {
  test.each([
    "postgresql://app:pw@/shop?host=/run/postgresql",
    "postgresql://app@/shop",
    "postgresql://app:p@w@/shop",
    "postgresql://app@?host=/tmp",
    "postgresql://app@:5433/shop",
    "postgresql://:5433/shop",
    "unix://:pw@/run/redis.sock?db=1",
  ])("may have no host: %s", (APP_X) => {
    expect(load(t.url(), vars({ APP_X }))).toBe(APP_X);
  });

  test("with no host still has its scheme and password checked", () => {
    const source = vars({ APP_MODE: "postgresql://app:pw@/shop" });
    expect(warned(t.url(), source)[1]).toEqual([expect.stringContaining("holds a password")]);
    expect(() => warned(t.url({ protocols: ["redis"] }), source)).toThrow("expected a URL (redis)");
  });

  test.each(["https://app:pw@/shop", "https://:443/", "postgresql://app:pw@"])(
    "needs a host in %s",
    (APP_X) => {
      expect(messages(() => load(t.url(), vars({ APP_X })))[0]).toContain("expected a URL");
    },
  );

  test.each(["#", "?", "/", " "])("with a raw %j in its password says to encode it", (raw) => {
    const APP_X = `postgresql://app:hunter${raw}two@db/shop`;
    for (const field of [t.url(), t.secret(t.url())]) {
      const [message] = messages(() => load(field, vars({ APP_X }, { allowSecrets: true })));
      expect(message).toContain("percent-encode");
      expect(message).not.toMatch(/hunter|two/);
    }
  });

  test("whose password starts like a port loads, with a warning", () => {
    const APP_MODE = "postgresql://app:123#two@db/shop";
    expect(warned(t.url(), vars({ APP_MODE }))).toEqual([
      APP_MODE,
      [expect.stringContaining("percent-encode")],
    ]);
    expect(warned(t.url(), vars({ APP_MODE: "https://a:8443?to=me@b.c" }))[1]).toEqual([]);
  });
});

describe("a zod rule that throws", () => {
  const refuse = (value) => {
    if (value === "bad") throw new Error(`${value} is no good`);
    return value;
  };

  test.each([
    ["refine", z.string().refine(refuse)],
    ["transform", z.string().transform(refuse)],
  ])("in %s is an issue", (_, rule) => {
    const issue = { code: "invalid", path: "x", message: "x: bad is no good." };
    expect(failure(() => load(t.schema(rule), doc('x = "bad"'))).issues).toMatchObject([issue]);
    const config = storeOf(t.schema(rule), doc('x = "good"'));
    expect(failure(() => config.set("x", "bad")).issues).toMatchObject([issue]);
    const source = doc('x = "bad"', { allowSecrets: true });
    expect(messages(() => load(t.secret(t.schema(rule)), source))[0]).not.toContain("bad");
  });

  test("on no value makes the field required", () => {
    const trimmed = t.schema(z.preprocess((value) => value.trim(), z.string()));
    expect(failure(() => load(trimmed)).issues).toMatchObject([{ code: "missing" }]);
  });

  test("is told from one that is async", () => {
    const field = t.schema(z.string().refine(async () => true));
    expect(() => load(field, doc('x = "a"'))).toThrow("takes only a synchronous schema");
  });
});

describe("fields of numbers", () => {
  test.each(["1000", " 1_000 ", "+1000", "1e3", "1000.0", "0x3E8"])("all read %j", (APP_X) => {
    const fields = [t.number(), t.integer(), t.port(), t.bigint(), t.enum([1000])];
    for (const field of [...fields, t.bytes(), t.duration({ unit: "ms" })]) {
      expect(Number(load(field, vars({ APP_X })))).toBe(1000);
    }
  });

  test.each(["1,000", "1 000"])("all say what is wrong with %j", (APP_X) => {
    for (const field of [t.number(), t.bigint(), t.decimal(), t.bytes(), t.duration()]) {
      expect(messages(() => load(field, vars({ APP_X })))[0]).toContain("without separators");
    }
  });

  test.each([
    [t.duration(), "+30s", 30_000],
    [t.bytes(), "+2KB", 2000],
    [t.bytes(), "10 megabytes", 1e7],
    [t.bytes(), "1 Kibibyte", 1024],
    [t.bigint(), "1.5e30", 15n * 10n ** 29n],
  ])("read their siblings' spellings (%#)", (field, APP_X, value) => {
    expect(load(field, vars({ APP_X }))).toBe(value);
  });

  test.each(["1.5", "1.000", "1.25e1", "1e-1"])("that are whole refuse %s", (APP_X) => {
    for (const field of [t.integer(), t.bigint(), t.enum([1]), t.bytes()]) {
      expect(messages(() => load(field, vars({ APP_X })))).toHaveLength(1);
    }
  });
});
