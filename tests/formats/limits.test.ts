import { expect, test } from "vitest";
import { formats, refusal } from "./support.js";

const brackets = (depth) => "[".repeat(depth) + "]".repeat(depth);
const dotted = (parts) => Array(parts).fill("a").join(".");

test.each([
  ["json", "lists", brackets],
  ["json5", "tables", (depth) => `${"{a:".repeat(depth)}1${"}".repeat(depth)}`],
  ["toml", "lists", (depth) => `a = ${brackets(depth - 1)}`],
  ["toml", "dotted keys", (depth) => `${dotted(depth)} = 1`],
  ["toml", "headers", (depth) => `[${dotted(depth - 1)}]`],
  ["toml", "headers and keys", (depth) => `[[${dotted(50)}]]\n${dotted(depth - 51)} = 1`],
  ["yaml", "flow lists", brackets],
  ["yaml", "block lists", (depth) => `${"- ".repeat(depth)}1`],
  ["yaml", "aliases", (depth) => `a: &a ${brackets(depth - 3)}\nb: [[*a]]`],
  ["ini", "headers", (depth) => `[${dotted(depth - 1)}]`],
])("%s nests 100 deep through %s, and no deeper", (name, _, nested) => {
  expect(formats[name].parse(nested(100))).toBeTypeOf("object");
  for (const depth of [101, 1_000_000]) {
    expect(refusal(() => formats[name].parse(nested(depth))).code).toBe("limit");
  }
});

test.each([
  ["lists", (level) => `[${Array(9).fill(`*a${level}`)}]`],
  ["merge keys", (level) => `{${[..."bcdefghij"].map((key) => `${key}: {<<: *a${level}}`)}}`],
])("YAML aliases cannot inflate a document through %s", (_, next) => {
  const levels = Array.from({ length: 30 }, (_, n) => `a${n + 1}: &a${n + 1} ${next(n)}`);
  const text = ["a0: &a0 {}", ...levels].join("\n");
  expect(refusal(() => formats.yaml.parse(text)).code).toBe("limit");
});

test("the limit on YAML aliases is the source's", () => {
  const text = `a: &a ${"x".repeat(400)}\nb: [*a, *a, *a]`;
  expect(formats.yaml.parse(text).b).toHaveLength(3);
  expect(refusal(() => formats.yaml.parse(text, { warn() {}, maxBytes: 1000 })).code).toBe("limit");
});

test("a long TOML line with many dots is not taken for deep", () => {
  expect(formats.toml.parse(`a = [${"1.5, ".repeat(200)}]`).a).toHaveLength(200);
});
