import { type Data, isRecord } from "../../data/plain.js";
import { mapSchemas } from "./subschemas.js";

// Helm, like other tools written in Go, compiles patterns with RE2, and refuses a whole schema for
// one that it cannot compile. So a schema keeps to what both JavaScript and RE2 read.

/** RE2 repeats nothing more often than this, with nested counts multiplied. */
const MOST_REPEATS = 1000;

const ESCAPE = /\\u[dD][89abAB]\w\w\\u[dD][c-fC-F]\w\w|\\[upP]\{[^}]*\}|\\u\w{4}|\\c.|\\./su.source;
const TOKEN = new RegExp(
  `\\[(?:\\\\.|[^\\]\\\\])*\\]|${ESCAPE}|\\(\\?<?[=!]|\\(\\?<[^>]*>|\\{[\\d,]+\\}|.`,
  "gsu",
);
const ESCAPES = new RegExp(ESCAPE, "gsu");

/** Lookarounds, backreferences, and the properties that the two name differently. */
const FOREIGN = /^(\(\?<?[=!]|\\[1-9k]|\\[pP]\{(?!([A-Z][a-z]?|Any)\}))/;

/** An escape as both read it, in a class or outside of one. */
function respell(text: string, inClass: boolean): string {
  if (!/^\\[uc]/.test(text) && !(inClass && text === "\\b")) return text;
  const codes = text.match(/(?<=u\{?)[\da-f]+/gi)?.map((hex) => Number.parseInt(hex, 16));
  const character = String.fromCodePoint(
    ...(codes ?? [text === "\\b" ? 8 : text.charCodeAt(2) % 32]),
  );
  const code = character.codePointAt(0) as number;
  return code < 256 ? `\\x${code.toString(16).padStart(2, "0")}` : character;
}

/** A token as both read it, if there is a way to write that. */
function portableToken(token: string): string | undefined {
  if (token === "[^]") return "[\\s\\S]";
  if (token === "[]") return "[^\\s\\S]";
  if (FOREIGN.test(token) || token.match(ESCAPES)?.some((each) => FOREIGN.test(each))) return;
  // Older versions of Go know no group names of this form.
  if (token.startsWith("(?<")) return "(";
  const spelt = token.replace(ESCAPES, (each) => respell(each, token[0] === "["));
  // Half of a surrogate pair is no character in UTF-8.
  return /\p{Surrogate}/u.test(spelt) ? undefined : spelt;
}

/** The most often that counts such as `{2,8}` repeat any part of a pattern. */
function repeats(tokens: readonly string[]): number {
  const outer: number[] = [];
  let most = 1;
  let last = 1;
  for (const token of tokens) {
    if (token[0] === "(") {
      outer.push(most);
      most = last = 1;
    } else if (token === ")") {
      last = most;
      most = outer.pop() ?? 1;
    } else if (token[0] === "{") last *= Math.max(1, ...token.slice(1, -1).split(",").map(Number));
    else last = 1;
    most = Math.max(most, last);
  }
  return most;
}

/** A pattern that means the same to JavaScript and RE2, if there is one. */
function portable(pattern: string): string | undefined {
  const tokens = pattern.match(TOKEN) ?? [];
  const spelt = tokens.map(portableToken);
  return spelt.includes(undefined) || repeats(tokens) > MOST_REPEATS ? undefined : spelt.join("");
}

/** Whether a schema, or one in a list of them, has a pattern that must be left out. */
function losesPattern(value: unknown): boolean {
  let loses = false;
  mapSchemas({ allOf: value }, (schema) => {
    const { pattern, patternProperties } = schema;
    const patterns = [pattern, ...Object.keys(patternProperties ?? {})];
    loses ||= patterns.some((each) => typeof each === "string" && portable(each) === undefined);
    return schema;
  });
  return loses;
}

/** Under these keywords, a schema that allows more would make the whole allow less. */
function withoutNegations(schema: Data): Data {
  const result = { ...schema };
  if (losesPattern(schema.not)) delete result.not;
  if (losesPattern(schema.if)) for (const keyword of ["if", "then", "else"]) delete result[keyword];
  if (losesPattern(schema.oneOf)) {
    delete result.oneOf;
    result.anyOf ??= schema.oneOf;
  }
  return result;
}

function withOwnPatterns(schema: Data): Data {
  const { pattern, patternProperties } = schema;
  const result = { ...schema };
  if (typeof pattern === "string") result.pattern = portable(pattern);
  if (isRecord(patternProperties)) {
    const entries = Object.entries(patternProperties).map(([key, inner]) => [portable(key), inner]);
    const kept = entries.filter(([key]) => key !== undefined);
    result.patternProperties = Object.fromEntries(kept);
    // The keys that a lost pattern allowed must still be.
    if (kept.length < entries.length) result.additionalProperties = true;
  }
  return result;
}

/** A schema with only such patterns as Helm can compile. It allows all that it did before. */
export function withPortablePatterns(schema: Data): Data {
  return mapSchemas(mapSchemas(schema, withoutNegations), withOwnPatterns);
}
