import { createStore, t, table } from "setpoint";
import { args, file } from "setpoint/node";
import { describe, expect, it } from "vitest";
import { failure, vars } from "../support/config.js";
import { ENDINGS, FLAT, tempFolder } from "../support/files.js";

// Inputs that trip up configuration libraries, read from real files. Encodings, line ends, big
// integers, time zones and secrets beside a broken line are in tests/node.

/** The source of an input, which is a file's text under its ending, or variables, or flags. */
function sourceOf(kind, input, options) {
  if (kind === "variables") return vars(input);
  if (kind === "flags") return args({ argv: input });
  const name = `app.${kind}`;
  return file(tempFolder({ [name]: input }).path(name), { ...(kind === "env" && options) });
}

const inEachFormat = (text) => Object.fromEntries(ENDINGS.map((ending) => [ending, text(ending)]));

/** One key with an unquoted value, in every kind of source. */
const unquoted = (key, value) => ({
  ...inEachFormat((ending) => FLAT[ending]({ [key]: 0 }).replace("0", value)),
  variables: { [`APP_${key.toUpperCase()}`]: value },
  flags: [`--${key}=${value}`],
});

/** One key with a string, in every kind of source. */
const quoted = (key, value) => ({
  ...unquoted(key, value),
  ...inEachFormat((ending) => FLAT[ending]({ [key]: value })),
});

/** The same variables in a dotenv file and in the environment. */
const variables = (given) => ({
  env: FLAT.env(given),
  variables: Object.fromEntries(Object.entries(given).map(([name, text]) => [`APP_${name}`, text])),
});

const pick = (inputs, ...kinds) => Object.fromEntries(kinds.map((kind) => [kind, inputs[kind]]));

const tags = { tags: t.list(t.string(), { default: ["a"] }) };
const twoTags = { tags: ["red", "blue"] };
const oddKeys = { "eu.example": 1, "X-Trace": 2, get: 3, constructor: 4 };
const oddJson = JSON.stringify(oddKeys);
const paths = { dsn: "a;b", dir: "C:\\temp\\new" };

describe.each([
  {
    name: "an empty variable leaves the default",
    fields: { debug: t.boolean({ default: false }), workers: t.integer({ default: 4 }) },
    inputs: variables({ DEBUG: "", WORKERS: "" }),
    value: { debug: false, workers: 4 },
  },
  {
    name: "false is the boolean",
    fields: { cache: t.boolean({ default: true }) },
    inputs: unquoted("cache", "false"),
    value: { cache: false },
  },
  {
    name: "false in quotes is the boolean",
    fields: { cache: t.boolean({ default: true }) },
    inputs: {
      ...quoted("cache", "false"),
      ...pick(unquoted("cache", '"false"'), "yaml", "ini", "env"),
    },
    value: { cache: false },
  },
  {
    name: "a list is split at commas",
    fields: tags,
    inputs: quoted("tags", "red,blue"),
    value: twoTags,
  },
  {
    name: "a list is JSON",
    fields: tags,
    inputs: unquoted("tags", '["red","blue"]'),
    value: twoTags,
  },
  {
    name: "a list is given item by item",
    fields: tags,
    inputs: {
      ...variables({ TAGS__0: "red", TAGS__1: "blue" }),
      ini: "tags[] = red\ntags[] = blue\n",
      flags: ["--tags", "red", "--tags", "blue"],
    },
    value: twoTags,
  },
  {
    name: "a list replaces its default",
    fields: tags,
    inputs: unquoted("tags", '["b"]'),
    value: { tags: ["b"] },
  },
  {
    name: "a string keeps its leading zeros",
    fields: { pin: t.string() },
    inputs: quoted("pin", "007310"),
    value: { pin: "007310" },
  },
  {
    name: "an unquoted number for a string stays as typed",
    fields: { version: t.string() },
    inputs: unquoted("version", "2.50"),
    value: { version: "2.50" },
  },
  {
    name: "a big integer keeps every digit",
    fields: { id: t.bigint(), text: t.string() },
    inputs: {
      ...variables({ ID: "9007199254740995", TEXT: "9007199254740995" }),
      flags: ["--id", "9007199254740995", "--text", "9007199254740995"],
    },
    value: { id: 9007199254740995n, text: "9007199254740995" },
  },
  {
    name: "a name of two words is found with no default to go by",
    fields: { db: table({ poolSize: t.integer() }) },
    inputs: {
      ...variables({ DB_POOL_SIZE: "8" }),
      toml: "[db]\npool_size = 8\n",
      json: '{ "db": { "PoolSize": 8 } }',
      json5: "{ db: { poolSize: 8 } }",
      yaml: "db:\n  pool-size: 8\n",
      ini: "[DB]\nPOOL_SIZE = 8\n",
      flags: ["--db-pool-size", "8"],
    },
    value: { db: { poolSize: 8 } },
  },
  {
    name: "other programs' lines are ignored",
    fields: { port: t.port() },
    options: { prefix: "APP" },
    inputs: { env: "PORT=1\nAPP_PORT=2\nAPPLE_ID=x\nexport OTHER='a\nb'\n" },
    value: { port: 2 },
  },
  {
    name: "a value over two CRLF lines is joined by a line feed",
    fields: { key: t.string() },
    inputs: {
      env: 'KEY="one\r\ntwo"\r\n',
      toml: 'key = """\r\none\r\ntwo"""\r\n',
      yaml: "key: |-\r\n  one\r\n  two\r\n",
    },
    value: { key: "one\ntwo" },
  },
  {
    name: "$ and # are part of a value",
    fields: { pw: t.string() },
    inputs: { ...quoted("pw", "a$bc#1"), env: "PW=a$bc#1\n" },
    value: { pw: "a$bc#1" },
  },
  {
    name: "# after a space starts a comment",
    fields: { pw: t.string() },
    inputs: pick(unquoted("pw", "a$bc#1 # why"), "env", "ini", "yaml"),
    value: { pw: "a$bc#1" },
  },
  {
    name: "; and \\ are part of a value",
    fields: { dsn: t.string(), dir: t.string() },
    inputs: inEachFormat((ending) => FLAT[ending](paths)),
    value: paths,
  },
  {
    name: "; and \\ are part of a quoted value",
    fields: { dsn: t.string(), dir: t.string() },
    inputs: { ini: `dsn="a;b"\ndir="C:\\temp\\new"\n`, env: `DSN="a;b"\nDIR='C:\\temp\\new'\n` },
    value: paths,
  },
  {
    name: "a map's keys stay as typed",
    fields: { limits: t.map(t.integer()) },
    inputs: {
      ...unquoted("limits", oddJson),
      toml: '[limits]\n"eu.example" = 1\nX-Trace = 2\nget = 3\nconstructor = 4\n',
      yaml: "limits:\n  eu.example: 1\n  X-Trace: 2\n  get: 3\n  constructor: 4\n",
      ini: "[limits]\neu.example = 1\nX-Trace = 2\nget = 3\nconstructor = 4\n",
      variables: Object.fromEntries(
        Object.entries(oddKeys).map(([key, value]) => [`APP_LIMITS__${key}`, `${value}`]),
      ),
    },
    value: { limits: oddKeys },
  },
])("$name", ({ fields, inputs, options, value }) => {
  it.each(Object.entries(inputs))("in %s", (kind, input) => {
    const onWarning = (issue) => expect.unreachable(issue.message);
    const sources = [sourceOf(kind, input, options)];
    expect(createStore(table(fields), { sources, onWarning }).value).toEqual(value);
  });
});

const App = table({ name: t.string(), port: t.port() });
const plain = (ending) => FLAT[ending]({ name: "a", port: 1 });

describe.each([
  {
    cause: /no-break space/,
    inputs: pick(
      inEachFormat((ending) => plain(ending).replace(" 1", "\u00a01")),
      "toml",
      "json",
      "yaml",
    ),
  },
  { cause: /smart/, inputs: inEachFormat((ending) => plain(ending).replace(/"a"|a$/m, "“a”")) },
  { cause: /tab/, inputs: { yaml: "db:\n\tport: 1\n" } },
  {
    cause: /Markdown/,
    inputs: inEachFormat((ending) => `\`\`\`${ending}\n${plain(ending)}\`\`\`\n`),
  },
  {
    cause: /merge-conflict/,
    inputs: inEachFormat(
      (ending) => `<<<<<<< HEAD\n${plain(ending)}=======\n${plain(ending)}>>>>>>> main\n`,
    ),
  },
])("an error names its cause: $cause", ({ cause, inputs }) => {
  it.each(Object.entries(inputs))("in %s", (kind, input) => {
    const source = sourceOf(kind, input);
    const line = input.split("\n").findIndex((text) => /[\u00a0“\t`<]/.test(text)) + 1;
    expect(failure(() => createStore(App, { sources: [source] })).issues).toMatchObject([
      { code: "syntax", source: source.name, line, message: expect.stringMatching(cause) },
    ]);
  });
});

it.each(Object.entries(pick(unquoted("id", "9007199254740995"), "variables", "flags")))(
  "t.integer refuses an integer that it would round, in %s",
  (kind, input) => {
    const load = () =>
      createStore(table({ id: t.integer() }), { sources: [sourceOf(kind, input)] });
    expect(failure(load).issues).toMatchObject([{ code: "invalid", path: "id" }]);
  },
);

it.each(Object.entries({ ...unquoted("limits", '{"eu":1}'), toml: "limits.eu = 1" }))(
  "a map's default and other stores get no key from %s, or from a write",
  (kind, input) => {
    const empty = {};
    const Limits = table({ limits: t.map(t.integer(), { default: empty }) });
    const [other, written] = [createStore(Limits), createStore(Limits)];
    const loaded = createStore(Limits, { sources: [sourceOf(kind, input)] });
    written.modify(({ limits }) => {
      limits.us = 2;
    });
    const stores = [loaded, written, other, createStore(Limits)];
    expect(stores.map(({ value }) => value.limits)).toEqual([{ eu: 1 }, { us: 2 }, {}, {}]);
    expect(empty).toEqual({});
  },
);
