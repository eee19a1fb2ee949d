import { closingQuote, refuse, skip, UNCLOSED_QUOTE } from "../../data/json/syntax.js";
import { Meter } from "../../data/meter.js";
import { replaceEvery } from "../../issues/long-text.js";
import { CONFLICT_MARKER, checkCharacters, checkUnquoted, WINDOWS_PATH } from "../diagnosis.js";
import { lineEnd } from "../text.js";
import { assign, type Block, type LineSyntax, SPACE } from "./syntax.js";

const NAME = /(?:export[^\S\n]+)?([\w.-]+|\$version)[^\S\n]*(?:=|:(?=\s|$))/y;
const ENDS_LINE = /[^\S\n]*(?:#|\n|$)/y;

/** Reads the variables of a dotenv file. */
export function scanDotenv(text: string, isForeign?: (name: string) => boolean): LineSyntax {
  checkCharacters(text);
  const meter = new Meter();
  const block: Block = { start: 0, end: 0 };
  const root: LineSyntax = { at: 0, start: 0, end: 0, members: new Map(), blocks: [block] };
  for (let at = 0; at < text.length; at = lineEnd(text, at) + 1) {
    at = skip(text, at, SPACE);
    if (at === text.length || text[at] === "\n" || text[at] === "#") continue;
    meter.step();
    NAME.lastIndex = at;
    const name =
      NAME.exec(text)?.[1] ??
      refuse(
        text,
        at,
        "Expected NAME=value, with only letters, digits and underscores in the name. A value of several lines needs quotes, and a comment starts with #.",
      );
    const foreign = !!isForeign?.(name);
    const node = { at, ...value(text, NAME.lastIndex, foreign) };
    assign(root, name, node);
    block.last = node;
    at = block.end = node.end;
  }
  return root;
}

function value(text: string, from: number, foreign: boolean): Omit<LineSyntax, "at"> {
  const start = skip(text, from, SPACE);
  const quote = text[start];
  if (quote !== '"' && quote !== "'" && quote !== "`") {
    const rest = text.slice(from, lineEnd(text, from));
    const comment = rest.search(/\s#/);
    const typed = (comment < 0 ? rest : rest.slice(0, comment)).trim();
    if (!foreign) checkUnquoted(text, start, typed);
    return typed
      ? { start, end: start + typed.length, value: typed }
      : { start: from, end: from, value: "" };
  }
  const word = quote === "'" ? shellWord(text, start) : undefined;
  const close = word ? word.end - 1 : closeOf(text, start, quote);
  const inner = text.slice(start + 1, close);
  const marker = inner.search(/\n(?:<{7}|>{7}) /);
  if (marker >= 0) refuse(text, start + marker + 2, CONFLICT_MARKER);
  if (quote !== '"') return { start, end: close + 1, value: word?.value ?? inner };
  const unescaped = replaceEvery(replaceEvery(inner, /\\n/g, "\n"), /\\r/g, "\r");
  if (!foreign && unescaped !== inner && /^[a-z]:\\/i.test(inner)) {
    refuse(text, start, `${WINDOWS_PATH} use single quotes.`);
  }
  return { start, end: close + 1, value: unescaped };
}

/** What can stand between two parts in single quotes, and the text that it gives. */
const JOINTS = [
  ["\\'", "'"],
  ['"\\r"', "\r"],
] as const;

/** A value in single quotes as a shell reads it, which may have parts: `'it'\''s'`. */
function shellWord(text: string, start: number): { value: string; end: number } | undefined {
  const meter = new Meter();
  let value = "";
  for (let open = start; text[open] === "'"; ) {
    const close = text.indexOf("'", open + 1);
    if (close < 0) break;
    meter.step();
    value += text.slice(open + 1, close);
    if (endsLine(text, close)) return { value, end: close + 1 };
    // Two quotes in a row are text, as in `'it''s'`, unless they hide a merge-conflict marker.
    const [typed, meant] = JOINTS.find(([typed]) => text.startsWith(typed, close + 1)) ?? ["", ""];
    if (!typed && !/^\n''(?:<{7}|>{7}) $/.test(text.slice(close - 1, close + 10))) break;
    value += meant;
    open = close + 1 + typed.length;
  }
  return undefined;
}

/** Whether a value is in parts, which a shell joins and most other readers do not. */
export function isJoined(text: string, { start, end, value }: LineSyntax): boolean {
  return text[start] === "'" && value !== text.slice(start + 1, end - 1);
}

function endsLine(text: string, close: number): boolean {
  ENDS_LINE.lastIndex = close + 1;
  return ENDS_LINE.test(text);
}

/** The quote that ends a value: the next one, or else one that ends the line, as in `"{"a":1}"`. */
function closeOf(text: string, start: number, quote: string): number {
  const next = closingQuote(text, quote, start + 1);
  if (next >= 0 && endsLine(text, next)) return next;
  const end = lineEnd(text, start);
  for (let close = start + 1; close < end; close++) {
    if (text[close] === quote && endsLine(text, close)) return close;
  }
  return next >= 0 && next < end
    ? refuse(text, next + 1, "Text follows the closing quote. Put quotes around the whole value.")
    : refuse(text, start, UNCLOSED_QUOTE);
}
