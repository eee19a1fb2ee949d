import { checkDepth, refuse, skip, UNCLOSED_QUOTE } from "../../data/json/syntax.js";
import { checkCharacters, checkUnquoted } from "../diagnosis.js";
import { lineEnd } from "../text.js";
import { assign, type Block, type LineSyntax, SPACE } from "./syntax.js";

export const TOP_LEVEL = /^defaults?$/i;
const QUOTED_NAME = /"[^"\n]*"|'[^'\n]*'/y;
const SEGMENT = /[^."'[\]\n]+/y;
/** A `#` with no space after it is text, as in `color = #fff`. */
const COMMENT = /\s(?:;|#(?:\s|$))/;
const ENDS_LINE = /[^\S\n]*(?:[;#]|\n|$)/y;
const NOT_A_PAIR =
  "Expected key = value or a [section]. A value cannot span lines, and a comment starts with ; or #.";
const CLASH = "This name is used for two of a value, a list and a section. Rename or remove one.";

/** Reads the sections and keys of an INI file. */
export function scanIni(text: string): LineSyntax {
  checkCharacters(text);
  const root = section(0, []);
  let table = root;
  let block: Block = { start: 0, end: 0 };
  root.blocks?.push(block);
  for (let at = 0; at < text.length; at = lineEnd(text, at) + 1) {
    at = skip(text, at, SPACE);
    if (endsLine(text, at)) continue;
    if (text[at] === "[") {
      table = header(text, at, root);
      block = { start: at, end: lineEnd(text, at) };
      table.blocks?.push(block);
    } else {
      block.last = pair(text, at, table);
      block.end = block.last.end;
    }
  }
  return root;
}

function section(at: number, keys: string[]): LineSyntax {
  return { at, start: at, end: at, members: new Map(), keys, blocks: [] };
}

function endsLine(text: string, at: number): boolean {
  ENDS_LINE.lastIndex = at;
  return ENDS_LINE.test(text);
}

/** The table that `[a.b]`, `[a."b.c"]` or Git's `[a "b"]` names. */
function header(text: string, start: number, root: LineSyntax): LineSyntax {
  const keys: string[] = [];
  const fail = (offset: number): never =>
    refuse(text, offset, "Expected a header such as [name] or [name.part], alone on its line.");
  let at = start + 1;
  let quoted: boolean;
  do {
    checkDepth(text, start, keys.length + 2);
    const from = skip(text, keys.length && text[at] === "." ? at + 1 : at, SPACE);
    at = skip(text, from, QUOTED_NAME);
    quoted = at > from;
    if (!quoted) at = skip(text, from, SEGMENT);
    if (at === from) fail(at);
    const typed = text.slice(from, at).trim();
    checkUnquoted(text, from, typed);
    keys.push(quoted ? typed.slice(1, -1) : typed);
    at = skip(text, at, SPACE);
  } while (text[at] !== "]");
  if (!endsLine(text, at + 1)) fail(at + 1);
  if (keys.length === 1 && !quoted && TOP_LEVEL.test(keys[0] as string)) return root;
  return keys.reduce((table, key, index) => {
    const child = table.members?.get(key) ?? section(start, keys.slice(0, index + 1));
    if (!child.blocks) refuse(text, start, CLASH);
    table.members?.set(key, child);
    return child;
  }, root);
}

function pair(text: string, at: number, table: LineSyntax): LineSyntax {
  const afterQuotes = skip(text, at, QUOTED_NAME);
  const rest = text.slice(afterQuotes, lineEnd(text, at));
  const sign = rest.search(/=|:(?:\s|$)/);
  const typed = rest.slice(0, sign).trim();
  const listed = typed.endsWith("[]");
  const bare = listed ? typed.slice(0, -2).trim() : typed;
  const quoted = afterQuotes > at;
  if (sign < 0 || quoted === Boolean(bare) || bare.startsWith("//")) refuse(text, at, NOT_A_PAIR);
  checkUnquoted(text, at, bare);
  const key = quoted ? text.slice(at + 1, afterQuotes - 1) : bare;

  const node: LineSyntax = { ...value(text, afterQuotes + sign + 1), at };
  const old = table.members?.get(key);
  if (old && (old.blocks || listed !== Boolean(old.list))) refuse(text, at, CLASH);
  if (listed) {
    checkDepth(text, at, (table.keys?.length ?? 0) + 2);
    const list = old ?? { at, start: at, end: at, list: true, members: new Map() };
    list.members?.set(`${list.members.size}`, node);
    table.members?.set(key, list);
  } else assign(table, key, node);
  return node;
}

function value(text: string, from: number): Omit<LineSyntax, "at"> {
  const start = skip(text, from, SPACE);
  const rest = text.slice(from, lineEnd(text, from));
  const quote = text[start];
  if (quote === '"' || quote === "'") {
    const close = text.indexOf(quote, start + 1);
    if (close < 0 || close >= from + rest.length) refuse(text, start, UNCLOSED_QUOTE);
    // Where more follows, the quotes are part of the text, as in a command line.
    if (endsLine(text, close + 1)) {
      return { start, end: close + 1, value: text.slice(start + 1, close) };
    }
  }
  const comment = rest.search(COMMENT);
  const typed = (comment < 0 ? rest : rest.slice(0, comment)).trim();
  checkUnquoted(text, start, typed);
  if (typed) return { start, end: start + typed.length, value: typed };
  const end = comment < 0 ? start : from;
  return { start: end, end, value: "" };
}
