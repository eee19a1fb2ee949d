import { describe, expect, test } from "vitest";
import { edits, formats, refusal, rows } from "./support.js";

describe.each(
  rows({
    toml: "# top\nn  = 1 # why\nm = 0x10\n",
    json: '// top\n{"n" : 1, // why\n"m": 2.50}\n',
    json5: "// top\n{n : 1, // why\nm: 0x20}\n",
    yaml: "# top\nn:   1 # why\nm: 023\n",
    ini: "; top\nn  = 1 ; why\nm = 'x'\n",
    dotenv: "# top\nexport n=1 # why\nm='x'\n",
  }),
)("%s", (name, sample, format) => {
  test.each([
    ["as it is", sample],
    ["with a byte-order mark and CRLF", `\ufeff${sample.replaceAll("\n", "\r\n")}`],
    ["with mixed line ends", sample.replace("\n", "\r\n")],
    ["with no final line end", sample.trimEnd()],
  ])("changes only the digit in a document %s", (_, text) => {
    expect(format.edit(text, edits({ n: 2 }))).toBe(text.replace("1", "2"));
    expect(format.edit(text, edits({ n: 1n, absent: undefined }))).toBe(text);
    const added = format.edit(text, edits({ added: "x" }));
    expect(format.parse(added).added).toBe("x");
    expect(format.edit(added, edits({ added: undefined }))).toBe(text);
  });

  test.each([
    "NO",
    "0123",
    "a # b",
    "a ; b",
    " a ",
    "",
    "a\nb = 1",
    "C:\\new\\",
    'say "it"',
    "$HOME",
  ])("keeps the text %j", (value) => {
    const edit = () => format.edit(sample, edits({ n: value, m: value, o: value }));
    if (name === "ini" && value.includes("\n")) expect(refusal(edit).message).toMatch(/line end/);
    else expect(format.parse(edit())).toEqual({ n: value, m: value, o: value });
  });

  test("refuses a broken document, and what is not plain data", () => {
    expect(refusal(() => format.edit("<<<<<<< HEAD", edits({ n: 2 }))).code).toBe("syntax");
    const cycle = {};
    cycle.self = cycle;
    for (const value of [new Map(), [undefined], new Date(Number.NaN), cycle]) {
      expect(refusal(() => format.edit(sample, edits({ n: value }))).code).toBe("invalid");
    }
  });
});

const fresh = { db: { pool: 8, tls: { on: true } }, name: "my app", tags: ["a", 2n ** 60n] };

test.each(
  rows({
    toml: 'name = "my app"\ntags = ["a", 1152921504606846976]\n\n[db]\npool = 8\n\n[db.tls]\non = true\n',
    json: '{\n  "db": {\n    "pool": 8,\n    "tls": {\n      "on": true\n    }\n  },\n  "name": "my app",\n  "tags": ["a", 1152921504606846976]\n}\n',
    yaml: 'db:\n  pool: 8\n  tls:\n    "on": true\nname: my app\ntags:\n  - a\n  - 1152921504606846976\n',
    ini: 'name = my app\ntags = ["a", 1152921504606846976]\n\n[db]\npool = 8\n\n[db.tls]\non = true\n',
    dotenv: `db='{"pool": 8, "tls": {"on": true}}'\nname='my app'\ntags='["a", 1152921504606846976]'\n`,
  }),
)("%s writes a tidy new document", (_, expected, format) => {
  expect(format.edit("", edits(fresh))).toBe(expected);
});

const gone = undefined;
const day = new Date("2025-07-01");

test.each([
  ["toml", "a.b = 1\nc = 2\n", { "a.d": 3 }, "a.b = 1\na.d = 3\nc = 2\n"],
  ["toml", "a.b = 1\n", { "a.b": gone }, "a = {}\n"],
  ["toml", "a = { b = 1, c.d = 2 }\n", { "a.b": gone, "a.c.e": 3 }, "a = { c.d = 2, c.e = 3 }\n"],
  ["toml", "#:schema x\n\n# db\n[db]\n", { a: 1 }, "#:schema x\n\na = 1\n\n# db\n[db]\n"],
  [
    "toml",
    "[a]\nb = 1\n# c = 2\n\n# z\n[z]\n",
    { "a.d.e": 1 },
    "[a]\nb = 1\n# c = 2\n\n[a.d]\ne = 1\n\n# z\n[z]\n",
  ],
  ["toml", "[a]\n\n[a.b]\nx = 1\n\n[c]\n\n[d]\n", { a: gone, d: gone }, "[c]\n"],
  ["toml", "[c.a]\n[c]\n", { a: 1 }, "a = 1\n\n[c.a]\n[c]\n"],
  [
    "toml",
    "a = 'x'\nb = 1.5\nc = 2025-06-01\nd = 07:00:00",
    { a: "C:\\y", b: 2, c: day, d: "08:00:00" },
    "a = 'C:\\y'\nb = 2.0\nc = 2025-07-01\nd = 08:00:00",
  ],
  ["toml", 'a = """\r\nx\r\ny"""\r\nb = 1\r\n', { a: "p\nq" }, 'a = """\r\np\r\nq"""\r\nb = 1\r\n'],
  [
    "toml",
    "a = [\n  1, # one\n  2, # two\n  3 # three\n]\n",
    { a: [0, 1, 3, 4] },
    "a = [\n  0,\n  1, # one\n  3, # three\n  4\n]\n",
  ],
  [
    "toml",
    "[[s]]\nn = 1 # one\n\n[[s]]\nn = 2 # two\np = 0\n",
    { s: [{ n: 2, p: 5 }, { n: 3 }] },
    "[[s]]\nn = 2 # two\np = 5\n\n[[s]]\nn = 3\n",
  ],
  [
    "json",
    '{\n\t"a": 1\n}',
    { "b.c": day },
    '{\n\t"a": 1,\n\t"b": {\n\t\t"c": "2025-07-01T00:00:00.000Z"\n\t}\n}',
  ],
  ["json", '{\n  "a": 1, // one\n  "b": 2 // two\n}', { b: gone }, '{\n  "a": 1 // one\n}'],
  ["json", '{"a": [1, 2, 3], "b": {"c": 1}}', { a: [2], "b.c": gone }, '{"a": [2], "b": {}}'],
  ["json", "// none\n", { a: 2 ** 60 }, '// none\n{\n  "a": 1.152921504606847e+18\n}\n'],
  [
    "json5",
    "{\n  a: 'x',\n}",
    { "b-c": "it's", d: Infinity },
    "{\n  a: 'x',\n  'b-c': 'it\\'s',\n  d: Infinity,\n}",
  ],
  ["yaml", "a: # why\nb:\n    c: 1\n", { "a.d": 1, "b.c": gone }, "a: # why\n    d: 1\nb: {}\n"],
  [
    "yaml",
    "a: {b: 1} # why\nc: [x]\n",
    { "a.d": "u:v", c: ["x", "z"] },
    'a: {b: 1, d: "u:v"} # why\nc: [x, z]\n',
  ],
  [
    "yaml",
    "s:\n- n: 1\n  p: 1\n# two\n- n: 2\n",
    { s: [{ p: 1 }, { q: 0 }, { n: 2 }] },
    "s:\n- p: 1\n- q: 0\n# two\n- n: 2\n",
  ],
  [
    "yaml",
    "a: | # why\r\n  x\r\n  y\r\nb: 1\r\n",
    { a: "p\nq" },
    "a: |- # why\r\n  p\r\n  q\r\nb: 1\r\n",
  ],
  ["yaml", "a: |+\n  x\n\n", { b: 1e-7 }, "a: |+\n  x\n\nb: 1.0e-7\n"],
  [
    "yaml",
    "a: !!str 1\nb: 2025-06-01\nc: 'x'",
    { a: 2, b: "2025-07-01", c: "it's" },
    "a: 2\nb: 2025-07-01\nc: 'it''s'",
  ],
  ["yaml", "a: &a 1\nb: *a\n", { b: 2 }, "a: &a 1\nb: 2\n"],
  [
    "yaml",
    "a: &a {p: 1, q: 1}\nb: *a\n",
    { "b.p": 2 },
    "a: &a {p: 1, q: 1}\nb:\n  <<: *a\n  p: 2\n",
  ],
  [
    "yaml",
    "a: &a\n  p: {q: 1, r: 1}\nb:\n  <<: *a\n",
    { "b.p.q": 2 },
    "a: &a\n  p: {q: 1, r: 1}\nb:\n  <<: *a\n  p:\n    q: 2\n    r: 1\n",
  ],
  ["yaml", "a: &unused 1\n", { a: 2 }, "a: &unused 2\n"],
  [
    "ini",
    "[default]\na=1\n[b]\nc=\n",
    { d: true, "b.c": 5, "e.f": day },
    "[default]\na=1\nd=true\n[b]\nc=5\n\n[e]\nf=2025-07-01T00:00:00.000Z\n",
  ],
  ["ini", "a[] = 1 ; one\na[] = 2\n", { a: [1, 3, 4] }, "a[] = 1 ; one\na[] = 3\na[] = 4\n"],
  ["ini", "a = 1\na = 2\nb = 1\nb = 2\n", { a: gone, b: 3 }, "b = 1\nb = 3\n"],
  ["ini", "", { "default.a": 1 }, '["default"]\na = 1\n'],
  [
    "dotenv",
    'export A="x\r\ny"\r\n',
    { A: "p\nq", B: "$x" },
    "export A=\"p\r\nq\"\r\nexport B='$x'\r\n",
  ],
  ["dotenv", "A=1\nA=2\nB= # why\n", { A: gone, B: 1 }, "B=1 # why\n"],
])("%s edits %j", (name, text, values, expected) => {
  expect(formats[name].edit(text, edits(values))).toBe(expected);
});

test.each([
  ["toml", "", { a: ["hunter2", null] }, /no null/],
  ["toml", "", { a: "hunter2\ud800" }, /surrogate/],
  ["toml", "", { a: new Date(8e15) }, /year/],
  ["json", "{}", { a: Number.NaN }, /NaN/],
  ["ini", "", { a: null }, /no null/],
  ["ini", "", { a: `"hunter2' ; x` }, /quotes/],
  ["ini", 'a = {"b": "hunter2"}', { "a.c": 1 }, /whole/],
  ["dotenv", "", { "A.B": 1 }, /only variables/],
  ["dotenv", "", { "A B": 1 }, /name/],
  ["dotenv", "", { A: "hunter2\0" }, /control/],
  ["yaml", "a: &a hunter2\nb: *a", { a: 2 }, /anchor/],
  ["yaml", "a: &a hunter2\nb: *a", { a: gone }, /anchor/],
  ["yaml", "a: &a {p: 1}\nb: {<<: *a}", { "a.q": 2 }, /anchor/],
  ["yaml", "a: &a {p: 1}\nb: {<<: *a}", { "b.p": gone }, /merge key/],
])("%s refuses in %j to write %o", (name, text, values, cause) => {
  const { code, message } = refusal(() => formats[name].edit(text, edits(values)));
  expect(code).toBe("invalid");
  expect(message).toMatch(cause);
  expect(message).not.toContain("hunter2");
});
