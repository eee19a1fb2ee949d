import {
  checkDepth,
  closingQuote,
  refuse,
  type Syntax,
  skip,
  skipAll,
} from "../../data/json/syntax.js";
import { Meter } from "../../data/meter.js";
import loadToml from "../parsers/smol-toml.cjs";

/**
 * A TOML value. A table's `start` is its first mention, and its `end` that of its last own line.
 * - `value`: a scalar, array or inline table, written in one piece
 * - `section`: the top level or a table with a header
 * - `implied`: a table that only the headers of its tables name
 * - `dotted`: a table that only dotted keys name
 * - `sections`: a list of `[[tables]]`
 */
export interface TomlSyntax extends Syntax {
  kind: "value" | "section" | "implied" | "dotted" | "sections";
  /** A section's or inline table's own `key = value` pairs, in order. */
  pairs?: TomlSyntax[];
  /** The section or inline table in which a pair or dotted table is written. */
  owner?: TomlSyntax;
  /** The keys in a table's header, or those that lead from its owner to a dotted table. */
  keys?: string[];
}

export const TOML_GAP = /[ \t\r\n]+|#[^\n]*/y;
const SPACES = /[ \t]*/y;
const BARE_KEY = /[\w-]+/y;
const WORD = /\d{4}-\d\d-\d\d \d[^\s,\]}#]*|[^\s,\]}#]+/y;

/**
 * Finds where everything stands, and refuses what is too deep or no real date. It leaves all other
 * checks to smol-toml: given broken text, it just stops.
 */
export function scanToml(text: string): TomlSyntax {
  const meter = new Meter();
  let at = 0;
  const more = (): boolean => {
    meter.step();
    at = skipAll(text, at, TOML_GAP);
    return at < text.length;
  };
  const advance = (end: number): void => {
    meter.step();
    at = end > at ? end : text.length;
  };
  const table = (kind: TomlSyntax["kind"], start: number, keys?: string[]): TomlSyntax => {
    return { kind, at: start, start, end: start, members: new Map(), keys };
  };

  function token(word: RegExp): void {
    const mark = text[at];
    if (mark !== '"' && mark !== "'") {
      advance(skip(text, at, word));
      return;
    }
    const quote = text.startsWith(mark.repeat(3), at) ? mark.repeat(3) : mark;
    const from = at + quote.length;
    const close = mark === "'" ? text.indexOf(quote, from) : closingQuote(text, quote, from);
    advance(close < 0 ? close : close + quote.length);
    while (quote !== mark && text[at] === mark) at++;
  }

  function keys(depth: number): string[] {
    const names: string[] = [];
    do {
      const start = skip(text, at, SPACES);
      checkDepth(text, start, depth + names.length);
      at = start;
      token(BARE_KEY);
      names.push(decodeKey(text.slice(start, at)));
      at = skip(text, at, SPACES);
    } while (text[at++] === ".");
    return names;
  }

  function pair(owner: TomlSyntax, depth: number): void {
    const start = at;
    const names = keys(depth);
    at = skip(text, at, SPACES);
    const node = Object.assign(value(depth + names.length), { at: start, owner });
    let parent = owner;
    for (const [index, name] of names.slice(0, -1).entries()) {
      const child = parent.members?.get(name) ?? table("dotted", start, names.slice(0, index + 1));
      parent.members?.set(name, Object.assign(child, { owner, end: at }));
      parent = child;
    }
    parent.members?.set(names.at(-1) as string, node);
    owner.pairs?.push(node);
    owner.end = at;
  }

  function value(depth: number): TomlSyntax {
    const node: TomlSyntax = { kind: "value", at, start: at, end: at };
    const first = text[at];
    if (first === "[" || first === "{") {
      checkDepth(text, at++, depth);
      node.members = new Map();
      if (first === "{") node.pairs = [];
      while (more() && text[at] !== "]" && text[at] !== "}") {
        if (text[at] === ",") at++;
        else if (node.pairs) pair(node, depth);
        else node.members.set(`${node.members.size}`, value(depth + 1));
      }
      at++;
    } else {
      token(WORD);
      if (first !== '"' && first !== "'") node.text = text.slice(node.start, at);
      if (node.text && !isRealDay(node.text)) refuse(text, node.start, IMPOSSIBLE_DATE);
    }
    node.end = at;
    return node;
  }

  function header(root: TomlSyntax): [section: TomlSyntax, depth: number] {
    const start = at;
    const listed = text[++at] === "[";
    if (listed) at++;
    const names = keys(2);
    if (listed) at++;
    let node = root;
    let depth = 1;
    for (const [index, name] of names.entries()) {
      const opensItem = listed && index === names.length - 1;
      const child =
        node.members?.get(name) ??
        table(opensItem ? "sections" : "implied", start, names.slice(0, index + 1));
      node.members?.set(name, child);
      const items = child.kind === "sections" ? child.members : undefined;
      if (opensItem) items?.set(`${items.size}`, table("section", start, names));
      node = items?.get(`${items.size - 1}`) ?? child;
      depth += items ? 2 : 1;
    }
    checkDepth(text, start, depth);
    return [Object.assign(node, { kind: "section", at: start, end: at, pairs: [] }), depth];
  }

  const root: TomlSyntax = { ...table("section", 0, []), pairs: [] };
  for (let section = root, depth = 1; more(); ) {
    if (text[at] === "[") [section, depth] = header(root);
    else pair(section, depth);
  }
  return root;
}

export const IMPOSSIBLE_DATE =
  "This date or time does not exist, or is not written as YYYY-MM-DD and HH:MM:SS. Correct it, or put it in quotes if it is text.";

/** smol-toml would turn February 30 into a day in March. */
function isRealDay(word: string): boolean {
  const day = /^\d{4}-\d\d-\d\d/.exec(word)?.[0];
  return !day || new Date(day).getUTCDate() === Number(day.slice(8));
}

function decodeKey(typed: string): string {
  if (typed[0] !== '"' && typed[0] !== "'") return typed;
  if (!typed.includes("\\")) return typed.slice(1, -1);
  try {
    return loadToml().parse(`key = ${typed}`).key as string;
  } catch {
    return typed;
  }
}
