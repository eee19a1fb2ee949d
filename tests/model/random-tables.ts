import fc from "fast-check";
import { t, table } from "setpoint";
import { z } from "zod";

// A shape is plain data that describes a field, so that a counterexample can be read.

const AWKWARD = [
  "",
  " ",
  "NO",
  "0123",
  "1.10",
  "true",
  "null",
  "a # b",
  "a, b",
  "[1]",
  "{}",
  "a\nb",
  "C:\\new",
  "'\"",
  "é😀",
];
const text = fc.oneof(
  fc.constantFrom(...AWKWARD),
  fc.string({ maxLength: 6 }),
  fc.string({ unit: "binary", maxLength: 3 }),
);
const key = fc.oneof(
  fc.constantFrom("a", "b", "maxIdle", "max_idle", "X-Trace", "eu.example", "default", "0"),
  fc.constantFrom("__proto__", "constructor", "prototype", "toString", "polluted"),
  text,
);
const name = fc.constantFrom(
  "a",
  "b",
  "maxIdle",
  "tls2",
  "default",
  "constructor",
  "prototype",
  "toString",
);

const pairs = (keys, values, minLength) =>
  fc.uniqueArray(fc.tuple(keys, values), { selector: ([key]) => key, minLength, maxLength: 3 });
const mapOf = (values) => pairs(key, values, 0).map(Object.fromEntries);
const listOf = (values) => fc.array(values, { maxLength: 3 });
/** JSON has no negative zero. */
const finite = fc.double({ noNaN: true, noDefaultInfinity: true }).map((number) => number + 0);

const { data } = fc.letrec((tie) => ({
  data: fc.oneof(
    { maxDepth: 2 },
    fc.oneof(text, fc.integer(), fc.boolean()),
    listOf(tie("data")),
    mapOf(tie("data")),
  ),
}));

/** For each kind: its field, and its values. Each value is also its own input. */
const SCALARS = {
  string: [t.string(), text],
  number: [t.number(), finite],
  integer: [t.integer(), fc.maxSafeInteger()],
  port: [t.port(), fc.nat(65535)],
  bigint: [t.bigint(), fc.bigInt()],
  decimal: [t.decimal(), fc.stringMatching(/^-?(0|[1-9]\d{0,24})(\.\d{1,24})?$/)],
  boolean: [t.boolean(), fc.boolean()],
  enum: [t.enum(["readOnly", "no", "1"]), fc.constantFrom("readOnly", "no", "1")],
  duration: [
    t.duration(),
    fc.oneof(
      fc.nat(),
      fc.nat().map((number) => number / 8),
    ),
  ],
  bytes: [
    t.bytes(),
    fc.oneof(
      fc.maxSafeNat(),
      fc.nat().map((number) => number * 1024),
    ),
  ],
  date: [
    t.date(),
    fc.date({ min: new Date("0000-01-01"), max: new Date("9999-12-31"), noInvalidDate: true }),
  ],
  url: [t.url(), fc.constantFrom("https://example.com", "redis://[::1]:1/0?a=b,c;d#e")],
  ip: [t.ip(), fc.constantFrom("10.0.0.1", "::1", "1:2:3:4:5:6:7:8")],
  uuid: [t.uuid(), fc.uuid()],
  email: [t.email(), fc.constantFrom("a@example.com", "o'b+#1@example.com")],
  address: [
    t.address(),
    fc
      .tuple(fc.constantFrom("db", "10.0.0.1", "::1"), fc.nat(65535))
      .map(([host, port]) => ({ host, port })),
  ],
  path: [t.path(), fc.constantFrom("/", "/var/log", "/a b/#c,d")],
  custom: [
    t.custom({
      from: t.list(t.integer()),
      parse: (items) => new Set(items),
      format: (set) => [...set],
    }),
    listOf(fc.integer()).map((items) => new Set(items)),
  ],
  schema: [
    t.schema(z.object({ times: z.number(), label: z.string() })),
    fc.tuple(fc.integer(), text).map(([times, label]) => ({ times, label })),
  ],
  unknown: [t.unknown(), data],
};

/** Tables whose fields nest freely, of all kinds but those left out. */
export function shapes(leftOut = []) {
  const oneOf = (kinds) => fc.constantFrom(...kinds.filter((kind) => !leftOut.includes(kind)));
  return fc.letrec((tie) => ({
    members: pairs(name, tie("field"), 1).map(Object.fromEntries),
    table: tie("members").map((members) => ({ kind: "table", members })),
    field: fc.oneof(
      { maxDepth: 3, depthSize: "medium" },
      { weight: 4, arbitrary: oneOf(Object.keys(SCALARS)).map((kind) => ({ kind })) },
      {
        weight: 4,
        arbitrary: fc
          .tuple(oneOf(["list", "map", "optional", "secret"]), tie("field"))
          .map(([kind, of]) => ({ kind, of })),
      },
      tie("table"),
      fc
        .tuple(tie("table"), tie("table"))
        .map(([one, twoWords]) => ({ kind: "union", one, twoWords })),
    ),
  })).table;
}

export const mapValues = (record, change) =>
  Object.fromEntries(Object.entries(record).map(([key, value]) => [key, change(value, key)]));

export function fieldOf({ kind, members, of, one, twoWords }) {
  if (kind === "table") return table(mapValues(members, fieldOf));
  if (kind === "union") return t.union("kind", mapValues({ one, twoWords }, fieldOf));
  return of ? t[kind](fieldOf(of)) : SCALARS[kind][0];
}

export function valuesOf(shape) {
  const { kind, members, of } = shape;
  const tagged = (tag) => valuesOf(shape[tag]).map((value) => ({ kind: tag, ...value }));
  if (kind === "table") return fc.record(mapValues(members, valuesOf), { noNullPrototype: true });
  if (kind === "union") return fc.oneof(tagged("one"), tagged("twoWords"));
  if (kind === "list") return listOf(valuesOf(of));
  if (kind === "map") return mapOf(valuesOf(of));
  if (kind === "optional") return fc.option(valuesOf(of), { nil: undefined, freq: 4 });
  return kind === "secret" ? valuesOf(of) : SCALARS[kind][1];
}
