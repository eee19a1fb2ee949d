import type { ParseContext } from "../../data/format.js";
import { positionsIn, type Syntax } from "../../data/json/syntax.js";
import { Meter } from "../../data/meter.js";
import { type Data, put } from "../../data/plain.js";

/** A value in a format of `key = value` lines. A table's own place is that of its first header. */
export interface LineSyntax extends Syntax {
  /** A scalar's text. */
  value?: string;
  /** It is a list with a line for each item. */
  list?: boolean;
  /** The lines of a list up to a blank one, which give no items. */
  dropped?: LineSyntax[];
  /** The lines of a value that is continued below its key. */
  lines?: LineSyntax[];
  /** It is a key alone, which switches something on. */
  bare?: boolean;
  /** The earlier line with the same key, which this one overrides. */
  overrides?: LineSyntax;
  /** A table's keys from the top. */
  keys?: string[];
  /** The runs of lines that hold a table's keys: from a header, or the top, to the last key. */
  blocks?: Block[];
}

/** A header and the keys under it. */
export interface Block {
  start: number;
  end: number;
  last?: LineSyntax;
}

/** Sticky: the space within a line, a no-break space included. */
export const SPACE = /[^\S\n]*/y;

/** Sets a key. If it was set already, the new line wins and the key moves to the end. */
export function assign(table: LineSyntax, key: string, node: LineSyntax): void {
  node.overrides = table.members?.get(key);
  if (node.overrides) table.members?.delete(key);
  table.members?.set(key, node);
}

/** A line, and all the earlier ones with the same key. */
export function withOverridden(node: LineSyntax): LineSyntax[] {
  const lines = [node];
  for (let line = node.overrides; line; line = line.overrides) lines.push(line);
  return lines;
}

/** The data of a document, with a warning for each key that is given more than once. */
export function toData(text: string, root: LineSyntax, context?: ParseContext): unknown {
  let positionOf: ReturnType<typeof positionsIn> | undefined;
  const meter = new Meter();
  const convert = (node: LineSyntax, key = ""): unknown => {
    meter.step();
    if (node.overrides && context && !context.isForeign?.(key)) {
      positionOf ??= positionsIn(text);
      const message = `This key is also set on line ${positionOf(node.overrides.at).line}. The last one wins; remove the other.`;
      context.warn({ code: "syntax", message, ...positionOf(node.at) });
    }
    if (!node.members) return node.value;
    if (node.list) return Array.from(node.members.values(), (item) => convert(item));
    const record: Data = {};
    for (const [key, member] of node.members) put(record, key, convert(member, key));
    return record;
  };
  return convert(root);
}
