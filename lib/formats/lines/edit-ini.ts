import { type Data, isRecord, mapValues, own } from "../../data/plain.js";
import type { Draft } from "../editing/draft.js";
import { cannotSave, type Editor, type Reshaping } from "../editing/editor.js";
import { Sections } from "../editing/sections.js";
import { checkWellFormed } from "../editing/values.js";
import { indentAt, lineStart } from "../text.js";
import { fitsLine } from "./continued-values.js";
import { TOP_LEVEL } from "./ini-headers.js";
import { scanIni } from "./scan-ini.js";
import { type LineSyntax, withOverridden } from "./syntax.js";
import { asText, beforeComment, firstThatReads, quoted } from "./values.js";

/** Whether a list can be written with a line for each item. */
type Fits = (path: string[], items: string[]) => boolean;

/** Where git and the `ini` package start a comment, even inside a word. */
const CUTS = [";", "#"];

/** The data as INI holds it. A list is JSON text, unless it has a line an item already, or is new and
 * `repeats` asks for that. */
export function asSections(
  data: Data,
  before: unknown,
  fits: Fits,
  repeats: (path: string[]) => boolean,
  keys: string[] = [],
): Data {
  return mapValues(data, (value, key) => {
    const old = own(before, key);
    if (isRecord(value)) return asSections(value, old, fits, repeats, [...keys, key]);
    const byLine = old === undefined ? repeats([...keys, key]) : Array.isArray(old);
    const listed = byLine && Array.isArray(value) && value.length > 0;
    const items =
      listed &&
      value.every((item) => typeof item !== "object") &&
      value.map((item) => asText(item, "INI"));
    return items && fits([...keys, key], items) ? items : asText(value, "INI");
  });
}

/** Edits an INI file. New keys and headers are written like their neighbours. */
export function iniEditor(draft: Draft, root: LineSyntax): Editor<LineSyntax> {
  const { text } = draft;
  const sections = new Sections(draft);
  const tables = tablesIn(root);
  const blocks = tables.flatMap((table) => table.blocks ?? []).sort((a, b) => a.end - b.end);
  const lastLine = blocks.filter((block) => block.last).at(-1)?.last;
  const subsections = tables.filter(({ keys = [], blocks }) => keys.length > 1 && blocks?.length);

  /** The `=` or `:` of a line, with the space around it. */
  function signOf(line: LineSyntax | undefined): string {
    const sign = line && /[ \t]*[=:][ \t]*$/.exec(text.slice(line.at, line.start))?.[0];
    if (!sign) return " = ";
    // Wider space lines up a column, and an empty value shows no space after the sign.
    const before = /^\s/.test(sign) ? " " : "";
    const spaced = /\s$|:/.test(sign) || (before && (!line.value || line.lines));
    return before + sign.trim() + (spaced ? " " : "");
  }

  /** `[a "b"]` where the nearest of its kind is written so, and otherwise `[a.b]`. */
  function writeHeader(keys: string[]): string {
    const model = subsections.find((table) => table.keys?.[0] === keys[0]) ?? subsections[0];
    const block = model?.blocks?.[0];
    const likeGit =
      block && /^\[[^"'\]]*[^\s."'\]][ \t]+"/.test(text.slice(block.start, block.end));
    if (likeGit && keys.length > 1 && /["\\]/.test(keys.at(-1) as string)) {
      cannotSave("git would misread a section whose name has a double quote or a backslash.");
    }
    return likeGit && keys.length > 1
      ? `[${keys.slice(0, -1).map(writePart).join(".")} ${quoteName(keys.at(-1) as string)}]\n`
      : dottedHeader(keys);
  }

  function writeLines(entries: [string, unknown][], neighbour = lastLine, indented = true): string {
    const indent = neighbour && indented ? indentAt(text, neighbour.at) : "";
    const sign = signOf(neighbour);
    return entries
      .filter(([, value]) => !isRecord(value))
      .flatMap(([key, value]) => [value].flat().map((item): [string, unknown] => [key, item]))
      .map(([key, value]) => `${indent}${writeName(key)}${sign}${writeValue(value as string)}`)
      .map((line) => `${line.trimEnd()}\n`)
      .join("");
  }

  /** The sections for the tables among `entries`, and for all the tables inside. */
  function writeTables(keys: string[], entries: [string, unknown][]): string[] {
    return entries.flatMap(([key, table]) => {
      if (!isRecord(table)) return [];
      const lines = writeLines(Object.entries(table));
      const inner = writeTables([...keys, key], Object.entries(table));
      return !lines && inner.length ? inner : [writeHeader([...keys, key]) + lines, ...inner];
    });
  }

  function remove(node: LineSyntax): void {
    for (const { start, end } of node.blocks ?? []) sections.remove(start, end);
    for (const { at, end } of node.dropped ?? []) draft.removeLines(at, end);
    if (node.members && !node.lines) node.members.forEach(remove);
    else for (const { at, end } of withOverridden(node)) draft.removeLines(at, end);
  }

  function addItems(list: LineSyntax, { added }: Reshaping<LineSyntax>): void {
    const first = list.members?.get("0") as LineSyntax;
    const lead = text.slice(lineStart(text, first.at), first.start);
    for (const { value, after } of added) {
      const line = `${lead}${list.lines ? value : writeValue(value as string)}\n`;
      if (after) sections.extend(after.end, line);
      else draft.insert(lineStart(text, first.at), line);
    }
  }

  function addKeys(table: LineSyntax, { removed, added }: Reshaping<LineSyntax>): void {
    const keys = table.keys ?? [];
    const entries = added.map(({ key, value }): [string, unknown] => [key, value]);
    const block = table.blocks?.at(-1);
    const lines = writeLines(entries, block?.last, !!block?.last || table !== root);
    if (!block) {
      // A table that only its members named has to be written once they are gone.
      const emptied = !added.length && removed.size === table.members?.size;
      if (lines || emptied) sections.add(sections.before(table.at), [writeHeader(keys) + lines]);
    } else if (lines && block.end) sections.extend(block.end, lines);
    else if (lines) sections.begin(root.members?.values().next().value?.at, lines);
    sections.add(text.length, writeTables(keys, entries));
  }

  /** Whether a continued value has its first line beside its key. */
  const startsInline = ({ lines, start }: LineSyntax): boolean => lines?.[0]?.start === start;

  function replaceLines(node: LineSyntax, lines: string[]): void {
    const next = `\n${indentAt(text, node.lines?.at(-1)?.at ?? 0)}`;
    draft.replace(node.start, node.end, (startsInline(node) ? "" : next) + lines.join(next));
  }

  return {
    opens: (node) => !startsInline(node),
    replace(node, value, parent) {
      if (parent?.lines) {
        draft.replace(node.start, node.end, value as string);
        return true;
      }
      const lines = node.lines && (typeof value === "string" ? value.split("\n") : value);
      if (Array.isArray(lines) && (lines.length > 1 || lines === value) && lines.every(fitsLine)) {
        replaceLines(node, lines);
        return true;
      }
      if ((node.members && !node.lines) || typeof value !== "string") return false;
      if (node.bare) {
        draft.insert(node.end, ` = ${writeValue(value)}`);
        return true;
      }
      const written = writeValue(value, node.lines ? "" : text.slice(node.start, node.end));
      const space =
        (node.start === node.end || node.lines) &&
        /(?: =|:)$/.test(text.slice(node.at, node.start));
      draft.replace(node.start, node.end, (space ? " " : "") + beforeComment(text, node, written));
      return true;
    },
    reshape(node, reshaping) {
      reshaping.removed.forEach(remove);
      if (node.list) addItems(node, reshaping);
      else addKeys(node, reshaping);
    },
    finish: () => sections.finish(),
  };
}

function tablesIn(node: LineSyntax): LineSyntax[] {
  return node.blocks ? [node, ...[...(node.members?.values() ?? [])].flatMap(tablesIn)] : [];
}

function writePart(key: string): string {
  return key.includes(".") ? quoteName(key) : writeName(key);
}

function dottedHeader(keys: string[]): string {
  const reserved = keys.length === 1 && TOP_LEVEL.test(keys[0] as string);
  const parts = keys.map(reserved ? quoteName : writePart);
  return `[${parts.join(".")}]\n`;
}

function writeName(key: string): string {
  return /^[\p{L}\p{N}_$][\p{L}\p{N}_$./-]*$/u.test(key) ? key : quoteName(key);
}

function quoteName(key: string): string {
  checkWellFormed(key, "INI");
  return (
    (!/\p{Cc}/u.test(key) && (quoted(key, '"') || quoted(key, "'"))) ||
    cannotSave("INI cannot hold a key with a control character, or with both kinds of quotes.")
  );
}

function writeValue(value: string, old = ""): string {
  if (/[\r\n]/.test(value)) cannotSave("INI cannot hold a line end in a value.");
  const bare = !/^[;#]/.test(value) && value;
  // A bare `a;b` in the file shows that its readers take it whole, and they may not know quotes.
  const whole = CUTS.every(
    (cut) => !value.includes(cut) || (old.includes(cut) && !/^["']/.test(old)),
  );
  const spellings = [
    quoted(value, old[0]),
    whole && bare,
    quoted(value, '"'),
    quoted(value, "'"),
    bare,
  ];
  return (
    firstThatReads(spellings, value, scanIni) ??
    cannotSave("INI cannot hold this text: it has a control character, or both kinds of quotes.")
  );
}
