import { describe, expect, test } from "vitest";
import { formats, refusal, rows } from "./support.js";

/** A document whose second line is the one given. */
function second(name, line) {
  if (name.startsWith("json")) return `{"a": "hunter2",\n${line}\n}`;
  return `${name === "yaml" ? "a: hunter2" : 'a="hunter2"'}\n${line}\n`;
}

const everywhere = (line) => Object.fromEntries(Object.keys(formats).map((name) => [name, line]));

describe.each([
  [/merge-conflict/, everywhere("<<<<<<< HEAD")],
  [/Markdown/, everywhere("```")],
  [/NUL/, everywhere("\0b\0")],
  [
    /zero-width/,
    {
      toml: "\u200bb = 1",
      json: '\u200b"b": 1',
      json5: "\u200bb: 1",
      yaml: "\u200bb: 1",
      ini: "\u200bb = 1",
      dotenv: "\u200bb=1",
    },
  ],
  [
    /smart/,
    {
      toml: "b = “hunter2”",
      json: '"b": “hunter2”',
      json5: "b: ‘hunter2’",
      yaml: "b: “hunter2”",
      ini: "b = “hunter2”",
      dotenv: "b=‘hunter2’",
    },
  ],
  [/smart/, { toml: 'b = "hunter2”', json: "“b”: 1", ini: 'b = "hunter2”', dotenv: 'b="hunter2”' }],
  [/no-break/, { toml: "b =\u00a01", json: '"b":\u00a01', yaml: "b:\u00a01" }],
  [/no-break/, { toml: "b\u00a0= 1", json: '"b": 1\u00a0', yaml: "\u00a0\u00a0b: 1" }],
  [/no-break/, { toml: "b = 1\u00a0000", yaml: "b: 1\u00a0" }],
  [/typographic dash/, { toml: "b = −1", json: '"b": –1' }],
  [/full-width/, { toml: "b ＝ 1", json: '"b"： 1', ini: "b＝1", dotenv: "b＝1" }],
  [
    /Windows path/,
    {
      toml: 'b = "C:\\Users\\hunter2"',
      json: '"b": "C:\\Users\\hunter2"',
      json5: "b: 'C:\\users'",
      yaml: 'b: "C:\\Users\\hunter2"',
      dotenv: 'b="C:\\new"',
    },
  ],
  [/escape/, { toml: 'b = "\\d+"', json: '"b": "\\d+"', yaml: 'b: "\\d+"' }],
  [
    /quote is not closed/,
    {
      toml: 'b = "hunter2',
      json: '"b": "hunter2,\n"c": 1',
      json5: "b: 'hunter2",
      yaml: 'b: "hunter2\nc: 1\nd: 2',
      ini: 'b = "hunter2',
      dotenv: 'b="hunter2\nc="x"',
    },
  ],
  [/given twice/, { toml: "a = 1", json: '"\\u0061": 1', json5: "a: 1", yaml: "'a': 1" }],
  [
    /needs (double )?quotes/,
    { toml: "b = hunter2", json: '"b": hunter2', json5: "b: hunter2", yaml: "b: @hunter2" },
  ],
  [/needs quotes/, { toml: "b = 10.0.0.1" }],
  [/needs quotes/, { toml: "b = true story" }],
  [
    /key = value|NAME=value|colon/,
    {
      toml: "hunter2",
      json: '"hunter2"',
      yaml: "b:hunter2\nc: 1",
      ini: "hunter2",
      dotenv: "hunter2",
    },
  ],
  [/header/, { toml: "[b", ini: "[b" }],
  [/bracket/, { toml: "b = [true}", yaml: "b: [1}" }],
  [
    /comment/,
    {
      toml: "// hunter2",
      json: "/* hunter2",
      json5: "# hunter2",
      ini: "// b = 1",
      dotenv: "; hunter2",
    },
  ],
  [/does not exist/, { toml: "b = 2026-02-30" }],
  [/does not exist/, { toml: "b = [2025-02-29T10:00:00+02:00]" }],
  [/does not exist/, { toml: "b = 25:00:00" }],
  [/start with a zero/, { toml: "b = 007", json: '"b": 007' }],
  [/lower case/, { toml: "b = True", json: '"b": True' }],
  [/finite/, { json: '"b": NaN' }],
  [/missing/, { toml: "b =" }],
  [/tab/, { yaml: "\tb: 1" }],
  [/second document/, { yaml: "---\nb: 1" }],
  [/tag/, { yaml: "b: !hunter2" }],
  [/tag/, { yaml: "b: !!binary aHVudGVyMg==" }],
  [/no anchor/, { yaml: "b: *hunter2" }],
  [/anchor has no value/, { yaml: "b: &hunter2" }],
  [/contains it/, { yaml: "b: &b [*b]" }],
  [/plain text/, { yaml: "b: {{ hunter2 }}" }],
  [/merge key/, { yaml: "<<: hunter2" }],
  [/colon and a space/, { yaml: "b: hunter2: x" }],
  [/colon and then a space/, { yaml: "b: {c:hunter2}" }],
  [/two of a value, a list and a section/, { ini: "[a]" }],
  [/two of a value, a list and a section/, { ini: "a[] = 1" }],
  [/follows the closing quote/, { dotenv: 'b="hunter2" x' }],
  [
    /carriage return/,
    { toml: "b = 1\rc = 2", yaml: "b: 1\rc: 2", ini: "b=1\rc=2", dotenv: "b=1\rc=2" },
  ],
])("%s", (cause, lines) => {
  test.each(rows(lines))("%s: %j", (name, line, format) => {
    const issue = refusal(() => format.parse(second(name, line)));
    expect(issue.message).toMatch(cause);
    expect(issue).toMatchObject({ code: "syntax", line: 2 });
    expect(JSON.stringify(issue)).not.toContain("hunter");
  });
});

test.each([
  ["yaml", "a:\n\tb: 1", /tab/, 2],
  ["yaml", "a:\n  b: 1\n\tc: 1", /tab/, 3],
  ["yaml", "a:\n\u00a0 b: 1", /no-break/, 2],
  ["yaml", "a:\n  b:\u00a0hunter2", /no-break/, 2],
  ["toml", "a = [1,\n", /bracket above/, 2],
  ["toml", "a = [1,\nb = 2", /bracket above/, 2],
  ["yaml", "a:\n    b: 1\n  c: 1", /indentation/, 3],
  ["dotenv", 'A="x\n<<<<<<< HEAD\ny"', /merge-conflict/, 2],
  ["json", '{"a": 1\n"b": 2}', /comma/, 2],
  ["json", '{"a": {"b": 2}\n', /never closed/, 1],
  ["json", '{"a": 1}\n{"b": 2}', /end of the document/, 2],
  ["json", "{'a': 1}", /double quotes/, 1],
  ["toml", 'a = "\u00a0“x”" b', /end of the line/, 1],
])("%s refuses %j", (name, text, cause, line) => {
  expect(refusal(() => formats[name].parse(text))).toMatchObject({
    message: expect.stringMatching(cause),
    line,
  });
});
