import { parse as dotenvParse } from "dotenv";
import { createStore, t, table, text } from "setpoint";
import { dotenv, ini, json, json5, toml, yaml } from "setpoint/formats";
import { afterEach, describe, expect, test, vi } from "vitest";
import { strictJson } from "../../lib/data/json/strict-json.js";
import { formats, refusal, rows, warningsOf } from "./support.js";

afterEach(() => vi.unstubAllEnvs());

const App = table({
  version: t.string(),
  id: t.bigint(),
  rate: t.decimal(),
  start: t.date(),
  db: table({ pool: t.integer(), tags: t.list(t.string()) }),
});

const samples = {
  toml: 'version = 2.50\nid = 9007199254740995\nrate = 0.12345678901234567890123\nstart = 2025-06-01\n[db]\n  pool = 8 # why\ntags = ["a", "é"]\n',
  json: '{"version": 2.50,\n"id": 9007199254740995,\n"rate": 0.12345678901234567890123,\n"start": "2025-06-01",\n"db": {\n  "pool": 8, // why\n"tags": ["a", "é",]}}\n',
  json5:
    "{version: 2.50,\nid: 0x20000000000003,\nrate: 0.12345678901234567890123,\nstart: '2025-06-01',\ndb: {\n  pool: +8, // why\ntags: ['a', '\\xe9']}}\n",
  yaml: "version: 2.50\nid: 9007199254740995\nrate: 0.12345678901234567890123\nstart: 2025-06-01\ndb:\n  pool: 8 # why\n  tags: [a, é]\n",
  ini: "version = 2.50\nid = 9007199254740995\nrate = 0.12345678901234567890123\nstart = 2025-06-01\n[db]\n  pool = 8 ; why\ntags = a, é\n",
  dotenv:
    "VERSION=2.50\nID=9007199254740995\nRATE=0.12345678901234567890123\nSTART=2025-06-01\n\n  DB_POOL=8 # why\nexport DB_TAGS='a, é'\n",
};

describe.each(rows(samples))("%s", (name, sample, format) => {
  test.each([
    ["as it is", sample],
    ["with a byte-order mark", `\ufeff${sample}`],
    ["with CRLF", sample.replaceAll("\n", "\r\n")],
    ["with CR", sample.replaceAll("\n", "\r")],
    ["with no final line end", sample.trimEnd()],
  ])("loads and locates the sample %s", (_, content) => {
    vi.stubEnv("TZ", "Pacific/Honolulu");
    const config = createStore(App, { sources: [text(content, format)] });
    expect(config.value).toMatchObject({
      version: "2.50",
      id: 9007199254740995n,
      rate: "0.12345678901234567890123",
      db: { pool: 8, tags: ["a", "é"] },
    });
    expect(config.value.start.toISOString()).toBe("2025-06-01T00:00:00.000Z");
    const locate = format.locate(content);
    expect(locate(name === "dotenv" ? ["DB_POOL"] : ["db", "pool"])).toMatchObject({
      line: 6,
      column: 3,
    });
    expect(locate(["db", "constructor"])).toBeUndefined();
  });

  test("reads a document with nothing in it as an empty table", () => {
    const comment = name.startsWith("json") ? "// none" : "# none";
    for (const content of ["", "\ufeff", " \r\n\n", comment])
      expect(format.parse(content)).toEqual({});
  });
});

test.each(
  rows({
    toml: '__proto__ = "x"\nconstructor = "y"\n"eu.example" = "z"',
    json: '{"__proto__": "x", "constructor": "y", "eu.example": "z"}',
    json5: "{__proto__: 'x', constructor: 'y', 'eu.example': 'z'}",
    yaml: "__proto__: x\nconstructor: y\neu.example: z",
    ini: "__proto__ = x\nconstructor = y\neu.example = z",
    dotenv: "__proto__=x\nconstructor=y\neu.example=z",
  }),
)("%s has no special keys", (_, content, format) => {
  const data = format.parse(content);
  expect(Object.getPrototypeOf(data)).toBe(Object.prototype);
  expect(Object.entries(data).join(" ")).toBe("__proto__,x constructor,y eu.example,z");
});

test.each([
  [
    "toml",
    "a = 1979-05-27T07:32:00\nb = 1979-05-27 00:32:00-07:00",
    { a: new Date(296638320000), b: new Date(296638320000) },
  ],
  [
    "toml",
    "a = [07:32:00.500, 07:32]\nb = 2024-02-29",
    { a: ["07:32:00.500", "07:32"], b: new Date("2024-02-29") },
  ],
  ["toml", 'a = """\r\nx\r\ny"""\r\nb = "2025-02-30"', { a: "x\ny", b: "2025-02-30" }],
  [
    "json",
    '{"a": "1234567890123456789", "b": 1e30, "c": "x:y"}',
    { a: "1234567890123456789", b: 1e30, c: "x:y" },
  ],
  ["json", "[-9007199254740993, 9007199254740991]", [-9007199254740993n, 9007199254740991]],
  [
    "json5",
    "{null: -.5, true: NaN, \\u0061: 'x\\\ny',\u00a0é: 1}",
    { null: -0.5, true: Number.NaN, a: "xy", é: 1 },
  ],
  [
    "yaml",
    "007: NO\n1.10: 1:30\n~: 0o17\nTrue: 2025-06-01",
    { "007": "NO", "1.10": "1:30", "~": 15, True: "2025-06-01" },
  ],
  ["yaml", "%YAML 1.1\n---\na: no\nb: !!str 1", { a: "no", b: "1" }],
  [
    "yaml",
    "a: &a {x: 1, y: 1}\nb: {y: 2, <<: [*a, {x: 3, z: 3}]}",
    { a: { x: 1, y: 1 }, b: { x: 1, y: 2, z: 3 } },
  ],
  ["yaml", "'<<': 1\na: it’s “fine”\u00a0here", { "<<": 1, a: "it’s “fine”\u00a0here" }],
  ["yaml", "---\n# none\n", {}],
  [
    "ini",
    'a=a;b\nb="a;b"\nc=C:\\temp\\new\nd="C:\\temp\\new\\"',
    { a: "a;b", b: "a;b", c: "C:\\temp\\new", d: "C:\\temp\\new\\" },
  ],
  [
    "ini",
    'a = #fff\nb = x # why\nc = ; why\nd: u=v\ne = "x y" -z',
    { a: "#fff", b: "x", c: "", d: "u=v", e: '"x y" -z' },
  ],
  [
    "ini",
    '[a."b.c"]\nx=1\n[DEFAULT]\ny=2\n[a "d"]\n["default"]',
    { a: { "b.c": { x: "1" }, d: {} }, y: "2", default: {} },
  ],
  ["ini", "a[] = 1\nb\u00a0=\u00a02\na[] = 3", { a: ["1", "3"], b: "2" }],
  ["dotenv", "PW=a$bc#1\nA=#b\nB= #c\nC=$PW", { PW: "a$bc#1", A: "#b", B: "", C: "$PW" }],
  ["dotenv", 'A="x\r\ny"\r\nB=1\r\n', { A: "x\ny", B: "1" }],
])("%s reads %j", (name, content, data) => {
  vi.stubEnv("TZ", "Pacific/Honolulu");
  expect(formats[name].parse(content)).toStrictEqual(data);
});

test.each([
  "A=1\n  # note\nexport B = two words  \nC=\nexport=1",
  "A='x # y' # note\nB=\"x\\ny\"\nC='x\\ny'\nD=`it's \"so\"`",
  'A="{"b": "c"}"\nB={"b": "c"}\nC="say \\"hi\\""\nD=" x "#note',
  'A="C:\\dir\\"\nB=""\nC: 1\nD==x=',
  'KEY="-----BEGIN-----\nabc=\n# kept\n-----END-----"\nB=1',
])("dotenv reads %j as the dotenv package does", (content) => {
  expect(dotenv.parse(content)).toEqual(dotenvParse(content));
});

test.each([ini, dotenv])("$name lets the last of two keys win, with a warning", (format) => {
  expect(Object.entries(format.parse("a=1\nb=2\na=3")).join(" ")).toBe("b,2 a,3");
  expect(warningsOf(format, "a=1\nb=2\na=3")).toMatchObject([
    { line: 3, message: expect.stringContaining("line 1") },
  ]);
});

test.each(
  rows({
    toml: '# "C:\\temp"\na = "C:\\temp\\new"\nb = "C:\\\\temp"',
    json: '{ // "C:\\temp"\n"a": "C:\\temp\\new", "b": "C:\\\\temp"}',
    json5: "{\na: 'C:\\Users\\me'}",
    yaml: 'b: \'"C:\\temp"\'\na: "C:\\temp\\new"',
  }),
)("%s warns of a Windows path whose backslashes are valid escapes", (_, content, format) => {
  expect(warningsOf(format, content)).toMatchObject([
    { line: 2, message: expect.stringContaining("Windows path") },
  ]);
});

describe("locate", () => {
  test("follows YAML aliases and merge keys to the text as typed", () => {
    const locate = yaml.locate(
      "a: &a\n  v: &v 2.50\n  e:\nb: *v\nc:\n  <<: *a\nd:\n  - 'x'\n  - True",
    );
    expect(locate(["b"])).toEqual({ line: 4, column: 1, text: "2.50" });
    expect(locate(["c", "v"])).toEqual({ line: 2, column: 3, text: "2.50" });
    expect(locate(["c", "e"]).text).toBe("");
    expect(locate(["d", "0"])).toEqual({ line: 8, column: 3 });
    expect(locate(["d", "1"])).toEqual({ line: 9, column: 3, text: "True" });
  });

  test("finds TOML's lists of tables, dotted keys and inline tables", () => {
    const locate = toml.locate('[[s]]\n[[s]]\n[s.t]\n"a\\u0062".c = { d = [0, 1_0] }');
    expect(locate(["s", "1"])).toEqual({ line: 2, column: 1 });
    expect(locate(["s", "1", "t", "ab", "c", "d", "1"])).toEqual({
      line: 4,
      column: 25,
      text: "1_0",
    });
  });

  test.each([json, json5, strictJson])("finds a list item in $name", (format) => {
    expect(format.locate('{"a": [1,\n 1e3]}')(["a", "1"])).toEqual({
      line: 2,
      column: 2,
      text: "1e3",
    });
  });
});

test("a YAML alias is a copy", () => {
  const { a, b } = yaml.parse("a: &a [1]\nb: *a");
  expect(b).toEqual(a);
  expect(b).not.toBe(a);
});

test("strict JSON keeps big integers, and refuses what JSON.parse does or hides", () => {
  expect(strictJson.parse('\ufeff{"a": 9007199254740995}')).toEqual({ a: 9007199254740995n });
  for (const content of ["[1,]", "[1] // x", "{a: 1}", "{1: 1}", "['x']", '{"a": 1, "a": 2}']) {
    expect(refusal(() => strictJson.parse(content))).toMatchObject({ code: "syntax", line: 1 });
  }
});
