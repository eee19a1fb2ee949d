import type { DeclaredAt } from "../../data/declarations.js";
import { checkDepth, refuse, skip, UNCLOSED_QUOTE } from "../../data/json/syntax.js";
import { Meter } from "../../data/meter.js";
import { checkCharacters, checkUnquoted } from "../diagnosis.js";
import { lineEnd } from "../text.js";
import { continueValue, startsContinuing } from "./continued-values.js";
import { endsLine, headerKeys, QUOTED_NAME, topLevelTest } from "./ini-headers.js";
import { assign, type Block, type LineSyntax, SPACE } from "./syntax.js";

/** A `#` with no space after it is text, as in `color = #fff`. */
const COMMENT = /\s(?:;|#(?:\s|$))/;
const BARE_KEY = /^([\p{L}_][\p{L}\p{N}_.-]*)(?:\s+[;#].*|\s*)$/u;
const NOT_A_PAIR =
  "Expected key = value or a [section]. Indent the further lines of a value. A comment starts with ; or #.";
const CLASH = "This name is used for two of a value, a list and a section. Rename or remove one.";

/** The last key that was read, which further lines may continue. */
interface Open {
  readonly pair: readonly [key: string, node: LineSyntax];
  readonly indent: number;
}

/**
 * Reads the sections and keys of an INI file. `declaredAt` settles what has two readings, and
 * `onHoisted` is told of a header that stays the top level although a table has its name.
 */
export function scanIni(
  text: string,
  declaredAt: DeclaredAt = () => undefined,
  onHoisted?: (offset: number) => void,
): LineSyntax {
  checkCharacters(text);
  const meter = new Meter();
  const root = section(0, []);
  let table = root;
  let block: Block = { start: 0, end: 0 };
  let open: Open | undefined;
  const declared = (key: string) => declaredAt([...(table.keys ?? []), key]);
  const isTopLevel = topLevelTest(text, declaredAt, onHoisted);
  root.blocks?.push(block);
  for (let start = 0; start < text.length; start = lineEnd(text, start) + 1) {
    const at = skip(text, start, SPACE);
    if (endsLine(text, at)) continue;
    meter.step();
    if (open && at - start > open.indent && continues(text, at, open, declared)) {
      continueValue(text, at, open.pair[1]);
      block.end = open.pair[1].end;
    } else if (text[at] === "[") {
      const keys = headerKeys(text, at, declaredAt, isTopLevel);
      // Each table on the way keeps its own keys.
      meter.step(keys.length * (600 + keys.length * 4));
      table = tableAt(text, at, root, keys);
      block = { start: at, end: lineEnd(text, at) };
      table.blocks?.push(block);
      open = undefined;
    } else {
      open = { pair: pair(text, at, table, declared), indent: at - start };
      block.last = open.pair[1];
      block.end = block.last.end;
    }
  }
  return root;
}

function continues(
  text: string,
  at: number,
  { pair }: Open,
  declared: (key: string) => ReturnType<DeclaredAt>,
): boolean {
  const [, node] = pair;
  if (node.lines) return true;
  const isQuoted =
    /["']/.test(text[node.start] ?? "") && node.end - node.start !== node.value?.length;
  if (node.bare || isQuoted || text[at] === "[") return false;
  return startsContinuing(text.slice(at, lineEnd(text, at)), pair, declared);
}

function section(at: number, keys: string[]): LineSyntax {
  return { at, start: at, end: at, members: new Map(), keys, blocks: [] };
}

function tableAt(text: string, start: number, root: LineSyntax, keys: string[]): LineSyntax {
  return keys.reduce((table, key, index) => {
    const child = table.members?.get(key) ?? section(start, keys.slice(0, index + 1));
    if (!child.blocks) refuse(text, start, CLASH);
    table.members?.set(key, child);
    return child;
  }, root);
}

function pair(
  text: string,
  at: number,
  table: LineSyntax,
  declared: (key: string) => ReturnType<DeclaredAt>,
): Open["pair"] {
  const afterQuotes = skip(text, at, QUOTED_NAME);
  const rest = text.slice(afterQuotes, lineEnd(text, at));
  const sign = rest.search(/=|:(?:\s|$)/);
  const alone = afterQuotes === at && sign < 0 && BARE_KEY.exec(rest)?.[1];
  // Any other word alone may be the rest of a secret, so it is not made a key that an issue names.
  if (alone && /boolean|foreign/.test(declared(alone) ?? "")) {
    if (table.members?.get(alone)?.members) refuse(text, at, CLASH);
    const end = at + alone.length;
    const node = { at, start: end, end, value: "true", bare: true };
    assign(table, alone, node);
    return [alone, node];
  }
  const typed = rest.slice(0, sign).trim();
  const listed = typed.endsWith("[]");
  const bare = listed ? typed.slice(0, -2).trim() : typed;
  const quoted = afterQuotes > at;
  if (sign < 0 || quoted === Boolean(bare) || bare.startsWith("//")) refuse(text, at, NOT_A_PAIR);
  checkUnquoted(text, at, bare);
  const key = quoted ? text.slice(at + 1, afterQuotes - 1) : bare;

  const node: LineSyntax = { at, ...value(text, afterQuotes + sign + 1) };
  const old = table.members?.get(key);
  if (old && (old.blocks || listed !== Boolean(old.list))) refuse(text, at, CLASH);
  if (listed) {
    checkDepth(text, at, (table.keys?.length ?? 0) + 2);
    const list = old ?? { at, start: at, end: at, list: true, members: new Map() };
    list.members?.set(`${list.members.size}`, node);
    table.members?.set(key, list);
  } else assign(table, key, node);
  return [key, node];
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
