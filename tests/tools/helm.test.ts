import { Ajv2020 } from "ajv/dist/2020.js";
import { t, table } from "setpoint";
import { toJsonSchema } from "setpoint/tools";
import { describe, expect, test } from "vitest";
import { z } from "zod";

const accepts = (declared, values) =>
  new Ajv2020({ strict: false, validateFormats: false }).validate(toJsonSchema(declared), values);
const schemaOf = (field) => toJsonSchema(table({ x: field })).properties.x;

describe("in a subchart", () => {
  test("global is allowed at the top, and nothing else is", () => {
    const App = table({ db: table({ pool: t.integer({ default: 1 }) }) });
    expect(accepts(App, { global: { region: "eu" }, db: { pool: 2 } })).toBe(true);
    expect(accepts(App, { globals: {} })).toBe(false);
    expect(accepts(App, { db: { global: {} } })).toBe(false);
  });

  test("a table named global is checked, and takes the keys of other charts", () => {
    const App = table({ global: table({ region: t.string() }) });
    expect(accepts(App, { global: { region: "eu", registry: "r" } })).toBe(true);
    expect(accepts(App, { global: { region: 5 } })).toBe(false);
  });
});

describe("patterns keep to what Go reads too", () => {
  test.each([
    "^(?=.*\\d)\\w+$",
    "^(?!-)",
    "(?<=a)b",
    "(?<!a)b",
    "(a)\\1",
    "(?<q>a)\\k<q>",
    "\\p{Script=Greek}",
    "[\\p{Letter}]",
    "^a{1,1001}$",
    "^((a{1,63})b){1,127}$",
    "[\\uD800-\\uDBFF]",
  ])("%s is left out", (source) => {
    const pattern = new RegExp(source, "u");
    expect(schemaOf(t.string({ pattern, min: 1 }))).toEqual({ type: "string", minLength: 1 });
  });

  test.each([
    ["^[(?=]\\(?!\\\\1$", "^[(?=]\\(?!\\\\1$", "=(!\\1"],
    [
      "^\\p{Lu}(?:a{2}){500}b{1000}$",
      "^\\p{Lu}(?:a{2}){500}b{1000}$",
      `É${"a".repeat(1000)}${"b".repeat(1000)}`,
    ],
    ["^[\\u0020-\\u007e\\u4e00]\\u002e$", "^[\\x20-\\x7e一]\\x2e$", "一."],
    ["^\\u{1F600}\\uD83D\\uDE00$", "^😀😀$", "😀😀"],
    ["^(?<year>\\d+)\\b[^][\\b]\\cJ$", "^(\\d+)\\b[\\s\\S][\\x08]\\x0a$", "1 \b\n"],
  ])("%s is written as %s", (source, written, example) => {
    const field = t.string({ pattern: new RegExp(source, "u") });
    expect(schemaOf(field).pattern).toBe(written);
    expect(example).toMatch(new RegExp(source, "u"));
    expect(accepts(table({ x: field }), { x: example })).toBe(true);
  });

  test.each([
    ["an email address", z.email(), "a@example.com"],
    ["exclusive forms", z.xor([z.string().regex(/^(?=a)/), z.string().regex(/^(?!a)/)]), "a"],
    ["a negation", z.string().meta({ not: { pattern: "^(?=b)" } }), "a"],
    ["keys", z.strictObject({}).meta({ patternProperties: { "^(?!b)": {} } }), { a: 1 }],
  ])(
    "another library's schema for %s loses its lookaheads, and refuses no more",
    (_, schema, x) => {
      expect(JSON.stringify(schemaOf(t.schema(schema)))).not.toMatch(/\(\?[=!]/);
      expect(accepts(table({ x: t.schema(schema) }), { x })).toBe(true);
    },
  );
});
