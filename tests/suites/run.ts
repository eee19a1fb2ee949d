// Runs the toml-test and json5-tests bundles in a folder: tsx tests/suites/run.ts DIR
import { deepStrictEqual } from "node:assert";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { isRecord, mapValues, valueAt } from "../../lib/data/plain.js";
import { json5, toml } from "../../lib/formats/index.js";
import { ConfigError, createStore, t, table } from "../../lib/index.js";
import { file } from "../../lib/node/index.js";

const folder = process.argv[2];
if (!folder) {
  console.error("Usage: npm run test:suites -- DIR, where DIR holds toml.json and json5.json");
  process.exit(2);
}

const Document = table({ doc: t.unknown() });
const scratch = mkdtempSync(join(tmpdir(), "setpoint-suites-"));

function load(extension, bytes) {
  const path = join(scratch, `case.${extension}`);
  writeFileSync(path, bytes);
  return createStore(Document, { sources: [file(path, { mountAt: "doc" })] }).value.doc;
}

/** A suite's `{ type, value }` scalars as setpoint gives them. */
function decode(node) {
  if (Array.isArray(node)) return node.map(decode);
  const { type, value } = node;
  if (typeof type !== "string") return mapValues(node, decode);
  if (type === "null") return null;
  if (type === "bool") return value === "true";
  if (type === "integer") return Number.isSafeInteger(+value) ? +value : BigInt(value);
  if (type === "float") return Number(value.replace(/inf$/i, "Infinity"));
  if (type.startsWith("date")) return new Date(type === "datetime-local" ? `${value}Z` : value);
  return value;
}

/** Data in a form that ignores what may differ: a date's class, and a time's seconds of zero. */
function comparable(value) {
  if (value instanceof Date) return { date: value.toISOString() };
  if (Array.isArray(value)) return value.map(comparable);
  if (isRecord(value)) return mapValues(value, comparable);
  return typeof value === "string" ? value.replace(/^\d\d:\d\d$/, "$&:00") : value;
}

function scalarPaths(value, path = []) {
  if (!Array.isArray(value) && !isRecord(value)) return [path];
  return Object.entries(value).flatMap(([key, member]) => scalarPaths(member, [...path, key]));
}

function withValue(data, [key, ...rest], value) {
  if (key === undefined) return value;
  const member = withValue(data[key], rest, value);
  return Array.isArray(data) ? data.with(Number(key), member) : { ...data, [key]: member };
}

/** Replaces each scalar in turn. What was cut from the text must be that scalar and no more. */
function checkEdits(format, text) {
  const data = format.parse(text);
  for (const path of scalarPaths(data)) {
    const intended = withValue(data, path, "EDITED");
    const edited = format.edit(text, [{ path: [], value: intended }]);
    deepStrictEqual(format.parse(edited), intended);
    const [head, tail] = edited.split(/["']EDITED["']/);
    const cut = text.slice(head.length, text.length - tail.length);
    deepStrictEqual(head + cut + tail, text);
    deepStrictEqual(cut.trim(), cut);
    const alone = format.parse(format === toml ? `a = [${cut}]` : `{a: [${cut}]}`);
    deepStrictEqual(alone, { a: [valueAt(data, path)] });
  }
}

function check(extension, format, { name, base64, expected }) {
  const bytes = Buffer.from(base64, "base64");
  let data: unknown;
  try {
    data = load(extension, bytes);
  } catch (error) {
    if (!(error instanceof ConfigError)) throw error;
    // On purpose, a key given twice is refused even where JSON5 allows it.
    if (expected === null || name.includes("duplicate-keys")) return;
    throw error;
  }
  if (expected === null) {
    // On purpose, UTF-16 is read, and a JSON5 document with no value is empty.
    if (name.startsWith("invalid/encoding/utf16-")) return;
    if (format === json5 && /top-level-(block|inline)-comment\.txt|misc\/empty/.test(name))
      return deepStrictEqual(data, {});
    throw new Error("An invalid document was accepted.");
  }
  deepStrictEqual(comparable(data), comparable(decode(expected)));
  checkEdits(format, bytes.toString());
}

let passed = 0;
let failed = 0;
try {
  for (const [extension, format] of Object.entries({ toml, json5 })) {
    for (const one of JSON.parse(readFileSync(join(folder, `${extension}.json`), "utf8"))) {
      try {
        check(extension, format, one);
        passed++;
      } catch (error) {
        failed++;
        console.error(`FAIL ${extension} ${one.name}\n${error.message}\n`);
      }
    }
  }
} finally {
  rmSync(scratch, { recursive: true });
}
console.log(`${passed} passed, ${failed} failed`);
process.exitCode = failed || !passed ? 1 : 0;
