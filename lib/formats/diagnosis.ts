import type { ParseContext } from "../data/format.js";
import { positionsIn, refuse, type Syntax, UNCLOSED_QUOTE } from "../data/json/syntax.js";
import { Meter } from "../data/meter.js";
import type { Issue, Problem } from "../issues/issue.js";
import { lineAt } from "./text.js";

// No message here shows a character of the document: any of it may be a secret.

export const CONFLICT_MARKER =
  "This line is a merge-conflict marker. Resolve the conflict and remove the markers.";
export const MARKDOWN_FENCE =
  "This line is a Markdown code fence. Remove it, and its partner at the other end.";
const SMART_QUOTES =
  "There are smart (curly) quotes here. Retype them as straight quotes, or put straight quotes around them if they belong to the text.";
export const NO_BREAK_SPACE =
  "There is a no-break space or another unusual space here. Retype it as an ordinary space.";
export const WINDOWS_PATH =
  "The backslashes of a Windows path are read as escapes in these quotes. Use forward slashes, or";
export const BAD_ESCAPE =
  "A backslash in double quotes starts an escape, and this is not a valid one. Double the backslash, or use single quotes.";
export const LEADING_ZERO =
  "A number cannot start with a zero. Remove the zero, or put the value in quotes.";
const INVISIBLE = "There is an invisible character here, such as a zero-width space. Delete it.";
const CONTROL = "There is a control character here. Delete it.";

/** Characters that look like syntax, or like nothing, and are neither. */
const LOOK_ALIKES: readonly (readonly [RegExp, string])[] = [
  [/\0/, "There is a NUL character here. The file may be binary or UTF-16: save it as UTF-8."],
  [/\r/, "There is a carriage return without a line feed here. Save with LF or CRLF line ends."],
  [/[^\P{Cc}\t\n]/u, CONTROL],
  [/[^\P{Z} ]/u, NO_BREAK_SPACE],
  [/\p{Cf}/u, INVISIBLE],
  [/[‘’‚“”„«»]/, SMART_QUOTES],
  [/[\u2010-\u2015\u2212]/, "There is a typographic dash here. Retype it as a plain hyphen."],
  [/[\uff01-\uff5e]/, "There is a full-width character here. Retype it as plain ASCII."],
];

/** Names a line that was left behind by a merge, or pasted along from a page. */
function strayLine(line: string): string | undefined {
  if (/^(?:<{7}|={7}|>{7}|\|{7})(?: |$)/.test(line)) return CONFLICT_MARKER;
  return /^\s*(?:```|~~~)/.test(line) ? MARKDOWN_FENCE : undefined;
}

/**
 * Replaces a parser's complaint by its true cause, where that is something that the author cannot
 * see or did not type. `pathFix` ends the advice for a Windows path, in a format with escapes.
 */
export function diagnose(text: string, issue: Issue, pathFix?: string): Problem {
  if (issue.code !== "syntax" || !issue.line) return issue;
  const line = lineAt(text, issue.line);
  const stray = strayLine(line);
  if (stray) return { ...issue, message: stray, column: 1 };

  // Only the word that the parser stopped at counts: the rest of the line may be sound.
  const at = (issue.column ?? 1) - 1;
  const word = /^[ \t]*[^ \t"'#=:,]{0,80}/.exec(line.slice(at))?.[0] ?? "";
  for (const [pattern, message] of LOOK_ALIKES) {
    const found = word.search(pattern);
    if (found >= 0) return { ...issue, message, column: at + found + 1 };
  }
  if (issue.message === UNCLOSED_QUOTE && /[‘’“”]/.test(line))
    return { ...issue, message: SMART_QUOTES };
  const near = line.slice(Math.max(0, at - 300), at + 300);
  return pathFix && /escape|not closed/.test(issue.message) && /["'][a-z]:\\(?!\\)/i.test(near)
    ? { ...issue, message: `${WINDOWS_PATH} ${pathFix}.` }
    : issue;
}

/** Refuses control characters, in a format whose reader would take them for text. */
export function checkCharacters(text: string): void {
  // biome-ignore lint/suspicious/noControlCharactersInRegex: they are what it looks for
  const at = text.search(/[\0-\x08\x0b-\x1f\x7f]/);
  if (at >= 0) refuse(text, at, CONTROL);
}

/** Refuses unquoted text at `offset` that only looks quoted, or has an edge that cannot be seen. */
export function checkUnquoted(text: string, offset: number, typed: string): void {
  if (/^[‘’‚“”„]/.test(typed) && /.[‘’“”"']$/.test(typed)) refuse(text, offset, SMART_QUOTES);
  const edge = typed.search(/^[\p{Z}\u200b\u2060\ufeff]|[\p{Z}\u200b\u2060\ufeff]$/u);
  if (edge >= 0) refuse(text, offset + edge, INVISIBLE);
}

/** Warns of a string such as `"C:\temp\new"`: valid, but with a tab and a line end in it. */
export function warnOfPaths(
  text: string,
  quotes: string,
  fix: string,
  index: () => Syntax,
  context: ParseContext,
): void {
  if (!text.includes(":\\")) return;
  const matches = text.matchAll(new RegExp(`[${quotes}][a-z]:\\\\(?!\\\\)`, "gi"));
  const meter = new Meter();
  const suspects = new Set<number>();
  for (const match of matches) {
    meter.step();
    suspects.add(match.index);
  }
  if (!suspects.size) return;
  const positionOf = positionsIn(text);
  // Only the syntax tells a string from a comment that looks like one.
  const visit = (node: Syntax): void => {
    node.members?.forEach(visit);
    if (!suspects.delete(node.start)) return;
    context.warn({ code: "syntax", message: `${WINDOWS_PATH} ${fix}.`, ...positionOf(node.start) });
  };
  visit(index());
}
