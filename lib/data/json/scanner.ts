import { Meter } from "../meter.js";
import { type Data, put } from "../plain.js";
import {
  checkDepth,
  closingQuote,
  DUPLICATE_KEY,
  refuse,
  type Syntax,
  skip,
  skipAll,
  UNCLOSED_QUOTE,
} from "./syntax.js";

/** What sets one kind of JSON apart from another. */
export interface Dialect {
  /** Sticky: a run of space, or one comment. */
  readonly gap: RegExp;
  readonly trailingCommas?: boolean;
  /** The value of one string or word. Throws if it has none. */
  scalar(token: string): unknown;
  /** The name that a key without double quotes stands for. Throws if it is none. */
  key?(token: string): string;
  /** The bytes of heap that decoding a token takes, if those are many. */
  weigh?(token: string): number;
  /** Why a word is not valid, where more can be said than what was expected. */
  explain?(word: string): string | undefined;
}

/** A value with its place in the text. */
export interface JsonSyntax extends Syntax {
  value: unknown;
}

const WORD = /[^\s,:[\]{}"'/]+/y;
const INTEGER = /^([+-]?)(\d+|0x[\da-f]+)$/i;

/**
 * Reads a document token by token, which finds what `JSON.parse` hides: positions, repeated keys
 * and the digits of big integers. Only with `indexed` do the nodes keep their members.
 */
export function scanJson(text: string, dialect: Dialect, indexed: boolean): JsonSyntax {
  const meter = new Meter();
  let at = 0;
  const fail = (message: string, offset = at): never => refuse(text, offset, message);
  const peek = (): string | undefined => {
    at = skipAll(text, at, dialect.gap);
    if (text[at] === "/") fail("A comment is not closed, or is not allowed here.");
    return text[at];
  };

  function token<T>(decode: (token: string) => T, expected: string): T {
    const start = at;
    const first = text[at];
    const quoted = first === '"' || first === "'";
    at = quoted ? closingQuote(text, first, at + 1) + 1 : skip(text, at, WORD);
    if (quoted && !at) fail(UNCLOSED_QUOTE, start);
    const typed = text.slice(start, at);
    meter.step(dialect.weigh?.(typed));
    try {
      return decode(typed);
    } catch {
      if (!quoted) fail(dialect.explain?.(typed) ?? expected, start);
      if (first === "'" && !dialect.key) fail("JSON has only double quotes.", start);
      if (/[^\\]\n/.test(typed)) fail(UNCLOSED_QUOTE, start);
      return fail("A string holds a bad escape or a control character. Write \\ as \\\\.", start);
    }
  }

  function key(): string {
    const decode = text[at] === '"' ? dialect.scalar : (dialect.key ?? JSON.parse);
    const start = at;
    const expected = "Expected a key in double quotes.";
    const name = token(decode, expected);
    if (typeof name !== "string") return fail(expected, start);
    const end = at;
    if (peek() !== ":") fail("Expected a colon after the key.", end);
    at++;
    return name;
  }

  function collection(node: JsonSyntax, close: string, depth: number): void {
    checkDepth(text, at++, depth);
    const list = close === "]" ? ([] as unknown[]) : undefined;
    const record: Data = {};
    node.value = list ?? record;
    if (indexed) node.members = new Map();
    while (peek() !== close) {
      if (at >= text.length) fail(`This bracket is never closed. Add ${close}.`, node.start);
      const start = at;
      const name = list ? `${list.length}` : key();
      if (!list && Object.hasOwn(record, name)) fail(DUPLICATE_KEY, start);
      const member = value(depth + 1);
      member.at = start;
      node.members?.set(name, member);
      if (list) list.push(member.value);
      else put(record, name, member.value);
      const next = peek();
      if (next === ",") {
        const comma = at++;
        if (!dialect.trailingCommas && peek() === close) fail("Remove the last comma.", comma);
      } else if (next && next !== close) fail(`Expected a comma or ${close} after the value.`);
    }
    node.end = ++at;
  }

  function value(depth: number): JsonSyntax {
    meter.step();
    const first = peek();
    const node: JsonSyntax = { at, start: at, end: at, value: undefined };
    if (first === "{" || first === "[") collection(node, first === "{" ? "}" : "]", depth);
    else {
      node.value = token(dialect.scalar, "Expected a value. Text needs double quotes around it.");
      node.end = at;
      if (typeof node.value !== "string") node.text = text.slice(node.start, at);
      const big = node.text && !Number.isSafeInteger(node.value) && INTEGER.exec(node.text);
      if (big) node.value = BigInt(big[2] as string) * (big[1] === "-" ? -1n : 1n);
    }
    return node;
  }

  if (!peek()) return { at: 0, start: at, end: at, value: {} };
  const root = value(1);
  if (peek()) fail("Expected the end of the document. All keys belong inside one pair of braces.");
  return root;
}
