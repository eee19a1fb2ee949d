import { DUPLICATE_KEY, refuse, UNCLOSED_QUOTE } from "../../data/json/syntax.js";
import { type Data, MAX_DEPTH } from "../../data/plain.js";
import { ConfigError } from "../../issues/config-error.js";
import { isDate } from "../../issues/realms.js";
import { BAD_ESCAPE, LEADING_ZERO } from "../diagnosis.js";
import loadToml from "../parsers/smol-toml.cjs";
import { lineAt, lineEnd } from "../text.js";
import { IMPOSSIBLE_DATE, scanToml, type TomlSyntax } from "./scan.js";
import { checkRoomFor } from "./weight.js";

const DOUBTFUL_DAY = /-(?:02-(?:29|3\d)|(?:0[469]|11)-31)/;

/** What smol-toml's data holds that only the text can settle. */
interface Findings {
  dates: boolean;
  /** A time of day, or nesting past the limit. */
  needsScan: boolean;
}

/** Parses TOML. The slower scan runs only where smol-toml's answer may not be enough. */
export function readToml(text: string): Data {
  const { parse, TomlError } = loadToml();
  // smol-toml would skip a second byte-order mark.
  if (text[0] === "\ufeff") refuse(text, 0, "The document starts with two byte-order marks.");
  // smol-toml has no limit on the parts of a dotted key, and builds a table for each.
  if (hasLineOfDots(text)) scanToml(text);
  checkRoomFor(text);
  let data: Data;
  try {
    data = parse(text, { integersAsBigInt: "asNeeded", maxDepth: MAX_DEPTH });
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    // The first line is the reason. The others quote the document.
    const reason = error.message.split("\n", 1)[0] as string;
    if (reason.includes("nested")) scanToml(text);
    const { line, column } = error;
    const typed = lineAt(text, line);
    const message = explain(reason, typed, column - 1);
    throw new ConfigError([{ code: "syntax", message, line, column }]);
  }

  const found: Findings = { dates: false, needsScan: false };
  makePlain(data, 1, found);
  if (found.needsScan || (found.dates && DOUBTFUL_DAY.test(text))) fillTimes(data, scanToml(text));
  return data;
}

/** Gives tables the usual prototype and dates the usual class, in place. Times become `null`. */
function makePlain(value: object, depth: number, found: Findings): unknown {
  if (isDate(value)) {
    found.dates = true;
    if (!(value as Date & { isTime(): boolean }).isTime()) return new Date(+value);
  }
  if (isDate(value) || depth > MAX_DEPTH) {
    found.needsScan = true;
    return null;
  }
  if (Array.isArray(value)) {
    return value.map((item) =>
      typeof item === "object" ? makePlain(item, depth + 1, found) : item,
    );
  }
  const table = value as Data;
  // It has no prototype yet, so these are its own keys.
  for (const key in table) {
    const member = table[key];
    if (typeof member === "object") table[key] = makePlain(member as object, depth + 1, found);
  }
  return Object.setPrototypeOf(table, Object.prototype);
}

/** Puts in each time of day as it was typed. TOML itself has no `null`. */
function fillTimes(container: Data, syntax: TomlSyntax): void {
  for (const [key, member] of syntax.members ?? []) {
    if (container[key] === null) container[key] = member.text;
    else fillTimes(container[key] as Data, member);
  }
}

function hasLineOfDots(text: string): boolean {
  let end = -1;
  let dots = 0;
  for (let at = text.indexOf("."); at >= 0; at = text.indexOf(".", at + 1)) {
    if (at > end) {
      end = lineEnd(text, at);
      dots = 0;
    }
    if (++dots >= MAX_DEPTH) return true;
  }
  return false;
}

const NEEDS_QUOTES =
  "Text needs quotes around it in TOML. Only numbers, dates, true and false go without.";

/** Puts smol-toml's reason into the words of someone who edits the file. */
function explain(reason: string, line: string, at: number): string {
  const rest = line.slice(at);
  const because = (pattern: RegExp): boolean => pattern.test(reason);
  if (because(/redefine/)) return DUPLICATE_KEY;
  if (because(/escape/)) return BAD_ESCAPE;
  if (because(/unfinished string|in strings/)) return UNCLOSED_QUOTE;
  if (because(/unfinished (array|table)/)) return "This bracket is never closed. Close it.";
  if (because(/date/)) return IMPOSSIBLE_DATE;
  if (because(/leading zero/)) return LEADING_ZERO;
  if (because(/numeric/)) return `This is not a number as TOML writes it. ${NEEDS_QUOTES}`;
  if (because(/invalid value/)) {
    if (/^\s*$|^\s*[\w.-]+\s*=/.test(line) && !line.slice(0, at).trim()) {
      return "A bracket above this line is not closed. Close it.";
    }
    if (/^\s*(#|$)/.test(rest)) return 'The value is missing. For empty text, write "".';
    if (/^(true|false)\b/i.test(rest)) return "Booleans are written in lower case in TOML.";
    return NEEDS_QUOTES;
  }
  if (because(/comma/)) return "Expected a comma or a closing bracket after the value.";
  if (/^(;|\/\/)/.test(rest)) return "A comment starts with # in TOML.";
  if (because(/end-of-line/)) {
    return `Expected the end of the line: one value a key, and one key a line. ${NEEDS_QUOTES}`;
  }
  if (/^\s*\[/.test(line)) {
    return "Expected a header such as [name] or [[name]]. A name with spaces or signs needs quotes.";
  }
  return "Expected key = value. A key with spaces or signs needs quotes.";
}
