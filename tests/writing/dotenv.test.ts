import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parse } from "dotenv";
import { dotenv } from "setpoint/formats";
import { afterAll, expect, test } from "vitest";

const folder = mkdtempSync(join(tmpdir(), "dotenv-"));
afterAll(() => rmSync(folder, { recursive: true }));
const set = (text: string, value: unknown) => dotenv.edit?.(text, [{ path: ["A"], value }]);

test.each([
  ["", "it's $(id)", "A='it'\\''s $(id)'\n"],
  ["", ["O'Brien"], `A='["O\\u0027Brien"]'\n`],
  ["", "end\\", "A='end\\'\n"],
  ["", "C:\\my dir\\", "A='C:\\my dir\\'\n"],
  ["A= x\n", "id", "A=id\n"],
  ["A=`x`#c\r\n", "a\n~", "A='a\r\n~' #c\r\n"],
  ["", "$a\r", `A='$a'"\\r"''\n`],
])("in %j, %j is saved as %j", (before, value, after) => {
  expect(set(before, value)).toBe(after);
});

test.each([
  ['`it\'s "x"`', `it's "x"`],
  [`"it's $(id)"`, "it's $(id)"],
  ['"a\\nb\\r"', "a\nb\r"],
  ["C:\\my dir\\", "C:\\my dir\\"],
  [`'"a\\'`, '"a\\'],
  ["a'\\''b\"`", "a'\\''b\"`"],
])("%s, as the first release wrote it, reads as before", (typed, A) => {
  expect(dotenv.parse(`A=${typed}\n`)).toEqual({ A });
});

test("random text is text to shells, and to other readers unless there is a warning", () => {
  const pieces = [..."'\"`\\\n #~!$;&nré=", "$(true)", "$HOME", "true", "\n<<<<<<< "];
  const olds = ['="x"', "='x'#c", "=`x`", "=x # c", ": x", " = x", "= x", "="];
  let seed = 11;
  const below = (count: number) => {
    seed = (seed * 48271) % 2147483647;
    return seed % count;
  };
  const names = Array.from({ length: 600 }, (_, index) => `V${index}`);
  const values = names.map(() =>
    Array.from({ length: below(7) }, () => pieces[below(pieces.length)]).join(""),
  );
  const before = names.slice(0, 400).map((name) => `${name}${olds[below(olds.length)]}\n`);
  const edits = names.map((name, index) => ({ path: [name], value: values[index] }));
  const text = dotenv.edit?.(before.join(""), edits) ?? "";
  const path = join(folder, "random.env");
  const run = (program: string, ...args: string[]) =>
    execFileSync(program, args, { cwd: folder, encoding: "utf8" });
  writeFileSync(path, text);
  const script = `set -e; . ./random.env; printf '%s\\0' ${names.map((name) => `"$${name}"`).join(" ")}`;
  for (const shell of ["sh", "bash"]) {
    expect(run(shell, "-c", script).split("\0").slice(0, -1)).toEqual(values);
  }

  const agreed: Record<string, unknown> = {};
  let lines = "";
  for (const edit of edits) {
    const line = dotenv.edit?.("", [edit]) ?? "";
    let warned = false;
    dotenv.parse(line, { warn: () => (warned = true) });
    if (warned) continue;
    expect(parse(line)).toEqual({ [String(edit.path)]: edit.value });
    agreed[String(edit.path)] = edit.value;
    lines += line;
  }
  expect(Object.keys(agreed).length).toBeGreaterThan(400);
  writeFileSync(path, lines);
  const seen = run(process.execPath, `--env-file=${path}`, "-p", "JSON.stringify(process.env)");
  expect(JSON.parse(seen)).toMatchObject(agreed);
});
