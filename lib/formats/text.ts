import { withoutBom } from "../data/json/syntax.js";
import { replaceEvery } from "../issues/long-text.js";

/** The line ends of a text. A lone CR is one only where there is no LF, as on old Macs. */
export function lineEndsOf(text: string): RegExp {
  return text.includes("\n") ? /\r?\n/g : /\r/g;
}

/** The text that readers and editors see: no byte-order mark, and LF ends every line. */
export function normalize(source: string): string {
  const text = withoutBom(source);
  return text.includes("\r") ? replaceEvery(text, lineEndsOf(text), "\n") : text;
}

/** Where the line that holds `offset` starts. */
export function lineStart(text: string, offset: number): number {
  return offset && text.lastIndexOf("\n", offset - 1) + 1;
}

/** Where the line that holds `offset` ends, before its line end. */
export function lineEnd(text: string, offset: number): number {
  const end = text.indexOf("\n", offset);
  return end < 0 ? text.length : end;
}

/** The text of a line, counted from 1. */
export function lineAt(text: string, line: number): string {
  let start = 0;
  for (let passed = 1; passed < line; passed++) start = nextLine(text, start);
  return text.slice(start, lineEnd(text, start));
}

/** Where the line after the one that holds `offset` starts. */
export function nextLine(text: string, offset: number): number {
  return Math.min(lineEnd(text, offset) + 1, text.length);
}

/** Where the spaces and tabs that lead up to `offset` start. */
export function spacesBefore(text: string, offset: number): number {
  let start = offset;
  while (text[start - 1] === " " || text[start - 1] === "\t") start--;
  return start;
}

/** The indentation before `offset`, or `undefined` if something else is before it on its line. */
export function indentAt(text: string, offset: number): string | undefined {
  const start = spacesBefore(text, offset);
  return !start || text[start - 1] === "\n" ? text.slice(start, offset) : undefined;
}

/** Where the lines that match `pattern` start, directly above the line that holds `offset`. */
export function linesAbove(text: string, offset: number, pattern: RegExp): number {
  let start = lineStart(text, offset);
  while (start) {
    const above = lineStart(text, start - 1);
    if (!pattern.test(text.slice(above, start - 1))) break;
    start = above;
  }
  return start;
}

/** Where the lines that match `pattern` end, from the line that starts at `offset` on. */
export function linesBelow(text: string, offset: number, pattern: RegExp): number {
  let end = offset;
  while (end < text.length && pattern.test(text.slice(end, lineEnd(text, end)))) {
    end = nextLine(text, end);
  }
  return end;
}

export const BLANK_LINE = /^\s*$/;
