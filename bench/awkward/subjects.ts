import { ConfigError, createStore, env, type Format, type Source, t, table, text } from "setpoint";
import { dotenv, ini, json, json5, toml, yaml } from "setpoint/formats";

// Shared with tests/schema/long-runs.test.ts, which checks the outcomes that this group times.

/** The two lengths of a run. */
export const SHORT = 5000;
export const LONG = 50_000;

/** What patterns and scanners stumble over. Each is repeated to make a run. */
export const PIECES: readonly string[] = [
  ..." \t\n\\\"'`0_-.,:;=#/@$%&*?![]{}<a\u00a0é",
  ...["1.", "1_", "1s", "1 ", "a.", "a_", "a ", "a:", "a,", "a@", "a=", ", ", ": ", "- ", " #"],
  ...[
    "\\\\",
    '\\"',
    "'\\''",
    "${",
    "${a:-",
    "://",
    "://a:",
    "../",
    "\n ",
    "\r\n",
    "[a",
    "{a",
    "\n#",
  ],
];

/** What stands before and after a run, so that a pattern gets into it and then fails. */
export const FRAMES: readonly (readonly [string, string])[] = [
  ["", ""],
  ["a", "!"],
  ["1", "x"],
  ["a://b:", "/"],
];

/** A run of about `length` characters in a frame. */
export function runOf(piece: string, [before, after]: readonly string[], length: number): string {
  return before + piece.repeat(Math.ceil(length / piece.length)) + after;
}

/** Loads a text. It gives the error of a refused one, and throws anything else. */
export type Subject = (run: string) => ConfigError | undefined;

function subject(App: ReturnType<typeof table>, sourceOf: (run: string) => Source): Subject {
  return (run) => {
    try {
      createStore(App, { sources: [sourceOf(run)], onWarning() {} });
      return undefined;
    } catch (error) {
      if (error instanceof ConfigError) return error;
      throw error;
    }
  };
}

const FIELDS = {
  address: t.address(),
  bigint: t.bigint(),
  boolean: t.boolean(),
  bytes: t.bytes(),
  custom: t.custom({ from: t.string(), parse: (given) => new URL(given) }),
  date: t.date(),
  decimal: t.decimal(),
  duration: t.duration(),
  email: t.email(),
  enum: t.enum(["one", "two"]),
  integer: t.integer(),
  ip: t.ip(),
  list: t.list(t.string()),
  map: t.map(t.integer()),
  number: t.number(),
  oneOf: t.oneOf([t.boolean(), t.duration()]),
  optional: t.optional(t.integer()),
  path: t.path(),
  port: t.port(),
  schema: t.schema({
    "~standard": {
      version: 1,
      vendor: "bench",
      validate: (given: unknown) => ({ issues: [{ message: `${given} is refused` }] }),
    },
  }),
  secret: t.secret(t.string({ validate: (given) => `${given} is refused` })),
  string: t.string(),
  union: t.union("kind", { one: table({}), two: table({}) }),
  unknown: t.unknown(),
  url: t.url(),
  uuid: t.uuid(),
};

const Document = table({
  a: t.optional(t.string()),
  list: t.optional(t.list(t.string())),
  map: t.optional(t.map(t.integer())),
  token: t.optional(t.secret(t.string())),
});

type Places = Record<string, (run: string) => string>;

const JSON_PLACES: Places = {
  value: (run) => `{"a": ${run}}`,
  string: (run) => `{"a": "${run}"}`,
  key: (run) => `{"${run}": 1, "map": {"${run}": "x"}}`,
};

const READERS: [Format, Places][] = [
  [json, JSON_PLACES],
  [json5, JSON_PLACES],
  [
    toml,
    {
      value: (run) => `a = ${run}\n`,
      string: (run) => `b = 1\na = "${run}"\n`,
      key: (run) => `"${run}" = 1\n[map]\n"${run}" = "x"\n`,
    },
  ],
  [
    yaml,
    {
      value: (run) => `a: ${run}\n`,
      string: (run) => `a: "${run}"\n`,
      key: (run) => `map:\n  ? ${run}\n  : x\n`,
    },
  ],
  [
    ini,
    {
      value: (run) => `a = ${run}\n`,
      key: (run) => `${run} = 1\n[map]\n${run} = x\n`,
      header: (run) => `[${run}]\na = 1\n`,
      "continued value": (run) => `list =\n  ${run}\n`,
    },
  ],
  [
    dotenv,
    {
      value: (run) => `APP_A=${run}\n`,
      string: (run) => `APP_A="${run}"\nAPP_TOKEN='${run}'\n`,
      key: (run) => `APP_${run}=1\nAPP_MAP__${run}=x\n`,
    },
  ],
];

const OPTIONS = { prefix: "APP", allowSecrets: true };

/** Each kind of field, and each place in each format, by name. */
export const SUBJECTS: Record<string, Subject> = Object.fromEntries([
  ...Object.entries(FIELDS).map(([name, field]) => [
    `t.${name}`,
    subject(table({ a: field }), (run) => env({ ...OPTIONS, vars: { APP_A: run } })),
  ]),
  ...READERS.flatMap(([format, places]) =>
    Object.entries({ document: (run: string) => run, ...places }).map(([place, write]) => [
      `${format.name} ${place}`,
      subject(Document, (run) => text(write(run), format, OPTIONS)),
    ]),
  ),
  [
    "references",
    subject(Document, (run) =>
      text(`APP_A=${run}\n`, dotenv, { ...OPTIONS, expand: { vars: {} } }),
    ),
  ],
]);
