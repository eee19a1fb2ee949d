import { Ajv2020 } from "ajv/dist/2020.js";
import addFormats from "ajv-formats";
import fc from "fast-check";
import { ConfigError, createStore, t, table, text } from "setpoint";
import { json } from "setpoint/formats";
import { toJsonSchema } from "setpoint/tools";
import * as v from "valibot";
import { describe, expect, test, vi } from "vitest";
import { z } from "zod";
import { Everything, SECRET } from "./everything.js";

function validator(declared, options) {
  const ajv = addFormats(new Ajv2020({ strict: true, allowUnionTypes: true }));
  return ajv.compile(toJsonSchema(declared, options));
}

function loads(declared, document) {
  const sources = [text(JSON.stringify(document), json, { allowSecrets: true })];
  try {
    return !!createStore(declared, { sources, coerce: false, onWarning() {} });
  } catch (error) {
    if (error instanceof ConfigError) return false;
    throw error;
  }
}

const schemaOf = (field, options) => toJsonSchema(table({ x: field }), options).properties.x;

describe("annotations", () => {
  test("a field has its doc, default, examples, range and deprecation", () => {
    const deprecated = { reason: "Use size", since: "2.0" };
    const field = t.integer({ doc: "Workers.", default: 4, examples: [8], min: 1, deprecated });
    expect(schemaOf(field)).toEqual({
      description: "Workers.\n\nDeprecated since 2.0: Use size.",
      default: 4,
      examples: [8],
      deprecated: true,
      type: "integer",
      minimum: 1,
    });
  });

  test("a wrapper says things once, and its own options win", () => {
    expect(
      schemaOf(t.optional(t.string({ doc: "Inner.", default: "a" }), { default: "b" })),
    ).toEqual({
      description: "Inner.",
      default: "b",
      anyOf: [{ type: "string" }, { type: "null" }],
    });
  });

  test("a function is never called for a default", () => {
    const compute = vi.fn(() => 1);
    const share = vi.fn(() => ({ b: 1 }));
    const declared = table({
      a: t.integer({ default: compute }),
      inner: table({ b: t.integer() }, { default: share }),
      outer: table({ c: t.integer({ default: compute }) }),
    });
    const schema = toJsonSchema(declared, { required: true });
    expect(JSON.stringify(schema)).not.toMatch(/default|required/);
    expect([compute.mock.calls, share.mock.calls]).toEqual([[], []]);
  });

  test("no secret shows, not even one in a schema of the app's", () => {
    const own = z.object({ default: z.string().default(SECRET) });
    const schema = toJsonSchema(table({ all: Everything, own: t.secret(t.schema(own)) }));
    expect(JSON.stringify(schema)).not.toContain(SECRET);
    expect(schema.properties.own.properties).toEqual({ default: { type: "string" } });
    expect(schema.properties.all.properties.apiKeys).not.toHaveProperty("default");
  });

  test.each([undefined, "snake", "pascal"])(
    "each default fits its schema, in case %s",
    (keyCase) => {
      const { properties } = toJsonSchema(Everything, { keyCase });
      const defaults = Object.entries(properties).flatMap(([key, schema]) =>
        "default" in schema ? [[key, schema.default]] : [],
      );
      const validate = validator(Everything, { keyCase, required: true });
      validate(Object.fromEntries(defaults));
      expect(validate.errors).toBeNull();
      expect(defaults.length).toBeGreaterThan(25);
    },
  );
});

describe("constraints", () => {
  test("keys, enum values and tags follow keyCase, but a key option does not", () => {
    const validate = validator(Everything, { keyCase: "kebab" });
    const storage = { "backend-kind": "local-disk", "root-dir": "/" };
    expect(validate({ "access-mode": "read-only", storage, Planes: { model_id: "x" } })).toBe(true);
    expect(validate({ accessMode: "read-only" })).toBe(false);
    expect(() => toJsonSchema(Everything, { keyCase: "upper" })).toThrow(/keyCase must be/);
  });

  test("$schema and $version are allowed, and a field with file: false is not", () => {
    const validate = validator(Everything);
    expect(validate({ $schema: "./schema.json", $version: 2 })).toBe(true);
    expect(validate({ dryRun: true })).toBe(false);
    const declared = table({ a: table({ b: t.string({ file: false }) }) });
    expect(validator(declared, { required: true })({})).toBe(true);
  });

  test("nothing is required unless asked for, not even a union's tag", () => {
    const store = t.union("kind", { a: table({ x: t.string() }), b: table({ y: t.string() }) });
    const declared = table({ host: t.string(), store });
    expect(JSON.stringify(toJsonSchema(declared))).not.toContain("required");
    expect(validator(declared)({ store: { y: "" } })).toBe(true);
    expect(validator(declared)({ store: { kind: "a", y: "" } })).toBe(false);
    expect(validator(declared, { required: true })({ host: "", store: { y: "" } })).toBe(false);
  });

  test.each([
    [/^a+$/g, "^a+$"],
    [/^\p{L}$/u, "^\\p{L}$"],
    [/^a+$/i, undefined],
    [/^a$/m, undefined],
    [/a/y, undefined],
    [new RegExp(["^a", "-$"].join("\\")), undefined],
    [new RegExp(["^", "p{L}$"].join("\\")), undefined],
  ])("the pattern %s is given only if it means the same there", (pattern, expected) => {
    expect(schemaOf(t.string({ pattern })).pattern).toBe(expected);
  });

  test("references in a field's own schema still lead to its parts", () => {
    const Tree = z.object({
      name: z.string(),
      get children() {
        return z.array(Tree).optional();
      },
    });
    const declared = table({
      a: t.optional(t.schema(Tree)),
      b: t.list(t.schema(z.object({ root: Tree }))),
    });
    const validate = validator(declared);
    const [good, bad] = ["leaf", 1].map((name) => ({ name: "top", children: [{ name }] }));
    expect(validate({ a: good, b: [{ root: good }] })).toBe(true);
    expect(validate({ a: bad })).toBe(false);
    expect(validate({ b: [{ root: bad }] })).toBe(false);
  });

  test("a schema that cannot describe itself allows anything", () => {
    expect(schemaOf(t.schema(v.string(), { doc: "Any." }))).toEqual({ description: "Any." });
  });
});

/** Each field with values in their canonical spelling, valid and not. */
const SCALARS = [
  [t.string({ min: 1, max: 3 }), ["a", "😀😀😀"], ["", "abcd", 1]],
  [t.string({ pattern: /^[a-c]+$/ }), ["abc"], ["d", true]],
  [t.integer({ min: -1, max: 9 }), [-1, 9], [-2, 10, 0.5, "1"]],
  [t.number({ max: 1 }), [0.5, -3], [1.5, "0"]],
  [t.port(), [0, 65535], [65536, "80"]],
  [t.bigint(), [5, "123456789012345678901234567890"], ["x", 0.5]],
  [t.decimal(), ["19.90", 2], ["1,5", false]],
  [t.boolean(), [true, false], ["true", 1]],
  [t.enum(["low", "high", 3]), ["low", 3], ["mid", "3", 4]],
  [t.duration(), ["1h30m", "500ms", "PT5S", 0], [5, "5", "soon"]],
  [t.bytes({ max: 2e9 }), [512, "10 MB", "1.5GiB"], [-1, 3e9, "512m", 0.5]],
  [t.date(), ["2026-03-01", "2026-03-01T09:30:00Z"], ["2026-02-30", "01/02/2026", 5]],
  [t.url({ protocols: ["https"] }), ["https://a.example/b"], ["http://a.example", "a b"]],
  [t.ip(), ["192.0.2.1", "::1"], ["192.0.2", "host"]],
  [t.uuid(), ["123e4567-e89b-42d3-a456-426614174000"], ["123"]],
  [t.email(), ["a@example.com"], ["a@", "a b@example.com"]],
  [t.address(), ["db:5432", "[::1]:80"], ["db", 80]],
  [t.path(), ["./a"], ["", 1]],
  [t.schema(z.number().int().min(2)), [2], [1, "2"]],
  [t.custom({ from: t.integer(), parse: BigInt }), [1], ["x"]],
];

const rarely = (usual, rare) =>
  fc.oneof({ arbitrary: usual, weight: 12 }, { arbitrary: rare, weight: 1 });

/** A table of members, some under an alias or a key path, and documents for it. */
function tableCase(members) {
  const fields = {};
  const parts = members.map(([{ field, values }, naming], index) => {
    const name = `m${index}`;
    const options = {
      plain: {},
      alias: { aliases: [`old${index}`] },
      path: { key: [`g${index}`, "k"] },
    };
    fields[name] = field.with(options[naming]);
    const given = values.chain((value) => {
      if (naming === "path") return fc.constant({ [`g${index}`]: { k: value } });
      const [now, old] = [{ [name]: value }, { [`old${index}`]: value }];
      return naming === "alias"
        ? rarely(fc.constantFrom(now, old), fc.constant({ ...now, ...old }))
        : fc.constant(now);
    });
    return rarely(given, fc.constant({}));
  });
  const stray = rarely(fc.constant({}), fc.constant({ stray: 1 }));
  const values = fc.tuple(stray, ...parts).map((each) => Object.assign({}, ...each));
  return { field: table(fields), values };
}

const cases = fc.letrec((tie) => ({
  table: fc
    .array(fc.tuple(tie("field"), fc.constantFrom("plain", "plain", "alias", "path")), {
      minLength: 1,
      maxLength: 3,
    })
    .map(tableCase),
  field: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(...SCALARS).map(([field, good, bad]) => ({
      field,
      values: rarely(fc.constantFrom(...good), fc.constantFrom(...bad)),
    })),
    fc.constant({ field: t.integer({ default: 1 }), values: fc.integer() }),
    tie("table"),
    tie("field").map(({ field, values }) => ({
      field: t.list(field),
      values: fc.array(values, { maxLength: 2 }),
    })),
    tie("field").map(({ field, values }) => ({
      field: t.map(field),
      values: fc.dictionary(fc.constantFrom("a", "b.c"), values),
    })),
    tie("field").map(({ field, values }) => ({
      field: t.optional(field),
      values: fc.option(values),
    })),
    tie("field").map(({ field, values }) => ({ field: t.secret(field), values })),
    fc.tuple(tie("table"), fc.boolean()).map(([a, defaulted]) => ({
      field: t.union(
        "kind",
        { a: a.field, b: table({ n: t.integer() }) },
        defaulted ? { default: { kind: "b", n: 1 } } : {},
      ),
      values: fc.oneof(
        a.values.map((value) => ({ kind: "a", ...value })),
        fc.constantFrom({ kind: "b", n: 2 }, { kind: "b" }, { n: 2 }, {}, { kind: "c" }),
      ),
    })),
  ),
}));

test("the schema and a coerce: false load agree on canonical documents", () => {
  const verdicts = { true: 0, false: 0 };
  const withDocuments = cases.table.chain(({ field, values }) =>
    fc.tuple(fc.constant(field), fc.array(values, { minLength: 15, maxLength: 15 })),
  );
  fc.assert(
    fc.property(withDocuments, ([declared, documents]) => {
      const [strict, loose] = [true, false].map((required) => validator(declared, { required }));
      for (const document of documents) {
        const loaded = loads(declared, document);
        expect(strict(document), JSON.stringify(document)).toBe(loaded);
        if (loaded) expect(loose(document)).toBe(true);
        verdicts[loaded]++;
      }
    }),
    { seed: 6, numRuns: 120, endOnFailure: true },
  );
  expect(Math.min(verdicts.true, verdicts.false)).toBeGreaterThan(400);
});

test("a default with a password in a URL is left out", () => {
  const url = t.url({ default: `postgres://me:${SECRET}@db/app` });
  const declared = table({ url, backup: t.optional(url), replicas: t.list(table({ url })) });
  expect(JSON.stringify(toJsonSchema(declared))).not.toContain(SECRET);
});
