import type { DeclaredAt } from "../../data/declarations.js";
import { checkDepth, refuse, skip } from "../../data/json/syntax.js";
import { checkUnquoted } from "../diagnosis.js";
import { lineEnd } from "../text.js";
import { SPACE } from "./syntax.js";

export const TOP_LEVEL = /^defaults?$/i;
export const QUOTED_NAME = /"[^"\n]*"|'[^'\n]*'/y;
const SEGMENT = /[^."'[\]\n]+/y;
const ENDS_LINE = /[^\S\n]*(?:[;#]|\n|$)/y;

/** Whether only space or a comment is left of the line. */
export function endsLine(text: string, at: number): boolean {
  ENDS_LINE.lastIndex = at;
  return ENDS_LINE.test(text);
}

/** The keys of the table that `[a.b]`, `[a."b.c"]` or Git's `[a "b"]` names. */
export function headerKeys(
  text: string,
  start: number,
  declaredAt: DeclaredAt,
  isTopLevel: (name: string, offset: number) => boolean,
): string[] {
  // A name with signs in it, such as `*.md` or `*.[ch]`, is whole if a table is declared by it.
  const [, whole] =
    /^\[([^"'\n]*?[.[][^"'\n]*?)\][ \t]*(?:[;#]|$)/.exec(
      text.slice(start, Math.min(lineEnd(text, start), start + 1000)),
    ) ?? [];
  if (whole && declaredAt([whole]) === "table") {
    const split = declaredAt(whole.split("."));
    if (!split || split === "foreign") return [whole];
  }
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
  return keys.length === 1 && !quoted && isTopLevel(keys[0] as string, start) ? [] : keys;
}

/** Tells whether a header such as `[defaults]` stands for the top level, or for a declared table. */
export function topLevelTest(
  text: string,
  declaredAt: DeclaredAt,
  onHoisted?: (offset: number) => void,
): (name: string, offset: number) => boolean {
  const verdicts = new Map<string, boolean>();
  /** A save puts top-level keys under such a header, and quotes the name of the table. */
  function isUsedAsTop(name: string): boolean {
    if (new RegExp(`^[ \\t]*\\[["']${name}["']\\]`, "im").test(text)) return true;
    const isOurs = (path: string[]): boolean => (declaredAt(path) ?? "foreign") !== "foreign";
    let isUnder = false;
    for (const [, header, key] of text.matchAll(
      /^[ \t]*(?:\[([^\]\n]*)\]|([\w.-]+)[ \t]*[=:])/gm,
    )) {
      if (key === undefined) isUnder = header?.trim() === name;
      else if (isUnder && isOurs([key]) && declaredAt([key]) !== "table" && !isOurs([name, key]))
        return true;
    }
    return false;
  }
  return (name, offset) => {
    if (!TOP_LEVEL.test(name)) return false;
    if (declaredAt([name]) !== "table") return true;
    if (!verdicts.has(name) && verdicts.set(name, isUsedAsTop(name)).get(name)) onHoisted?.(offset);
    return !!verdicts.get(name);
  };
}
