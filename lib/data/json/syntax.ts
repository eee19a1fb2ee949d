import { ConfigError } from "../../issues/config-error.js";
import type { Locate, Place } from "../format.js";
import { MAX_DEPTH } from "../plain.js";

/** Where a value stands in a document, as offsets into its text. */
export interface Syntax {
  /** Where its key starts, or the item itself in a list. */
  at: number;
  start: number;
  end: number;
  /** An unquoted scalar other than a string, as it was typed. */
  text?: string;
  /** A table's members by key, or a list's by index. */
  members?: Map<string, this>;
  /** Set on a top-level key of YAML that holds anchors: whether an alias uses one of them. */
  anchors?: "used" | "unused";
}

/** A place, with what only the built-in formats know of it. */
export type SyntaxPlace = Place & Pick<Syntax, "anchors">;

/** A line and a column, both counted from 1. */
interface Position {
  line: number;
  column: number;
}

/** Indexes a text's lines once, to turn any number of offsets into positions. */
export function positionsIn(text: string): (offset: number) => Position {
  let count = 1;
  for (let end = text.indexOf("\n"); end >= 0; end = text.indexOf("\n", end + 1)) count++;
  // A typed array takes nothing from the heap.
  const starts = new Uint32Array(count);
  for (let line = 1; line < count; line++) starts[line] = text.indexOf("\n", starts[line - 1]) + 1;
  return (offset) => {
    let low = 0;
    for (let high = starts.length; high - low > 1; ) {
      const middle = (low + high) >> 1;
      if ((starts[middle] as number) <= offset) low = middle;
      else high = middle;
    }
    return { line: low + 1, column: offset - (starts[low] as number) + 1 };
  };
}

/** Looks keys up in the syntax of `text`. */
export function locateIn(text: string, root: Syntax): Locate {
  const positionOf = positionsIn(text);
  return (path) => {
    const node = path.reduce<Syntax | undefined>((parent, key) => parent?.members?.get(key), root);
    if (!node) return undefined;
    const position: SyntaxPlace = positionOf(node.at);
    if (node.anchors && path.length === 1) position.anchors = node.anchors;
    return node.text === undefined ? position : { ...position, text: node.text };
  };
}

/** Refuses a document at an offset. The message must quote none of it. */
export function refuse(
  text: string,
  offset: number,
  message: string,
  code: "syntax" | "limit" = "syntax",
): never {
  throw new ConfigError([{ code, message, ...positionsIn(text.slice(0, offset))(offset) }]);
}

/** Refuses a table or list that starts at `offset`, if it is nested too deep. The top is 1. */
export function checkDepth(text: string, offset: number, depth: number): void {
  if (depth > MAX_DEPTH) {
    refuse(text, offset, `The document nests more than ${MAX_DEPTH} levels deep.`, "limit");
  }
}

export const DUPLICATE_KEY = "This key is given twice. Remove one of the two.";

export const UNCLOSED_QUOTE = "A quote is not closed. Add the closing quote.";

/** The offset of the first `quote` from `from` on that no backslash escapes, or -1. */
export function closingQuote(text: string, quote: string, from: number): number {
  for (let at = text.indexOf(quote, from); at >= 0; at = text.indexOf(quote, at + 1)) {
    let before = at;
    while (text[before - 1] === "\\") before--;
    if ((at - before) % 2 === 0) return at;
  }
  return -1;
}

/** The offset after what a sticky pattern matches at `at`, or `at` if it does not match. */
export function skip(text: string, at: number, pattern: RegExp): number {
  pattern.lastIndex = at;
  return pattern.test(text) ? pattern.lastIndex : at;
}

/** The offset after any number of matches. A loop, as a repeated group can overflow the stack. */
export function skipAll(text: string, from: number, pattern: RegExp): number {
  for (let at = from; ; ) {
    const next = skip(text, at, pattern);
    if (next === at) return at;
    at = next;
  }
}

/** Drops a byte-order mark. */
export function withoutBom(text: string): string {
  return text[0] === "\ufeff" ? text.slice(1) : text;
}
