import type { Declared } from "../../data/declarations.js";
import { lineEnd } from "../text.js";
import type { LineSyntax } from "./syntax.js";

// A value may go on in lines that are indented further than its key, as in tox.ini and setup.cfg.

/** Requirements use `;` before a condition, so only `#` starts a comment here. */
const COMMENT = /\s#(?:\s|$)/;
/** Such as `alpha>=2` or `alpha==2`. */
const COMPARISON = /^[^=]*[<>!~=]=/;

/**
 * Whether an indented line starts to continue a value. Keys may be indented too, so a line that
 * could be one is taken for one. `declared` looks up a key of the section.
 */
export function startsContinuing(
  line: string,
  [key, { value }]: readonly [string, LineSyntax],
  declared: (key: string) => Declared | undefined,
): boolean {
  const sign = line.search(/=|:(?:\s|$)/);
  if (sign < 0) return declared(line.replace(/\s[;#].*/, "").trim()) !== "boolean";
  const isUnknown = !declared(line.slice(0, sign).trim());
  if (COMPARISON.test(line)) return !value || (isUnknown && !!declared(key));
  return !value && isUnknown && declared(key) === "list";
}

/** Adds the line at `at` to a value. */
export function continueValue(text: string, at: number, node: LineSyntax): void {
  const line = text.slice(at, lineEnd(text, at));
  const comment = line.search(COMMENT);
  const value = (comment < 0 ? line : line.slice(0, comment)).trimEnd();
  node.lines ??= node.value
    ? [{ at: node.start, start: node.start, end: node.end, value: node.value }]
    : [];
  node.end = at + value.length;
  node.lines.push({ at, start: at, end: node.end, value });
  node.value = node.value ? `${node.value}\n${value}` : value;
}

/** Whether text reads back as it is from a line of a continued value. */
export function fitsLine(text: string): boolean {
  return /^[^\s;#[{]/.test(text) && !/\p{Cc}|\s$/u.test(text) && !COMMENT.test(text);
}
