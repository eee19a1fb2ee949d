import { DUPLICATE_KEY, locateIn, UNCLOSED_QUOTE } from "../../data/json/syntax.js";
import { type Data, MAX_DEPTH } from "../../data/plain.js";
import { ConfigError } from "../../issues/config-error.js";
import { BAD_ESCAPE, LEADING_ZERO } from "../diagnosis.js";
import loadToml from "../parsers/smol-toml.cjs";
import { lineEnd } from "../text.js";
import { IMPOSSIBLE_DATE, scanToml } from "./scan.js";

const DOUBTFUL_DAY = /-(?:02-(?:29|3\d)|(?:0[469]|11)-31)/;

/** Parses TOML. The slower scan runs only where smol-toml's answer may not be enough. */
export function readToml(text: string): Data {
  const { parse, TomlDate, TomlError } = loadToml();
  // smol-toml has no limit on the parts of a dotted key, and builds a table for each.
  if (hasLineOfDots(text)) scanToml(text);
  let data: Data;
  try {
    data = parse(text, { integersAsBigInt: "asNeeded", maxDepth: MAX_DEPTH });
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    // The first line is the reason. The others quote the document.
    const reason = error.message.split("\n", 1)[0] as string;
    if (reason.includes("nested")) scanToml(text);
    const { line, column } = error;
    const typed = text.split("\n", line)[line - 1] ?? "";
    const message = explain(reason, typed, column - 1);
    throw new ConfigError([{ code: "syntax", message, line, column }]);
  }

  let locate: ReturnType<typeof locateIn> | undefined;
  const scan = () => (locate ??= locateIn(text, scanToml(text)));
  let hasDates = false;
  const path: string[] = [];
  const makePlain = (container: Data): void => {
    if (path.length >= MAX_DEPTH) scan();
    for (const key of Object.keys(container)) {
      const value = container[key];
      if (typeof value !== "object") continue;
      path.push(key);
      if (value instanceof TomlDate) {
        hasDates = true;
        container[key] = value.isTime() ? scan()(path)?.text : new Date(+value);
      } else makePlain(value as Data);
      path.pop();
    }
    if (!Array.isArray(container)) Object.setPrototypeOf(container, Object.prototype);
  };
  makePlain(data);
  if (hasDates && DOUBTFUL_DAY.test(text)) scan();
  return data;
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
