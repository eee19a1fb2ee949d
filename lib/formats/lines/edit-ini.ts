import { type Data, isRecord, mapValues, own } from "../../data/plain.js";
import type { Draft } from "../editing/draft.js";
import { cannotSave, type Editor, type Reshaping } from "../editing/editor.js";
import { Sections } from "../editing/sections.js";
import { checkWellFormed } from "../editing/values.js";
import { indentAt, lineStart } from "../text.js";
import { scanIni, TOP_LEVEL } from "./scan-ini.js";
import { type LineSyntax, withOverridden } from "./syntax.js";
import { asText, beforeComment, firstThatReads, quoted } from "./values.js";

/** The data as INI holds it. A list is JSON text, unless it has `key[]` lines already. */
export function asSections(data: Data, before: unknown): Data {
  return mapValues(data, (value, key) => {
    const old = own(before, key);
    if (isRecord(value)) return asSections(value, old);
    const listed = Array.isArray(old) && Array.isArray(value) && value.length > 0;
    return listed && value.every((item) => typeof item !== "object")
      ? value.map((item) => asText(item, "INI"))
      : asText(value, "INI");
  });
}

/** Edits an INI file. New keys are spaced like the first one in the file. */
export function iniEditor(draft: Draft, root: LineSyntax): Editor<LineSyntax> {
  const { text } = draft;
  const sections = new Sections(draft);
  const sign = /^[ \t]*[\w.-]+(=|: )/.exec(/^[ \t]*\w.*/m.exec(text)?.[0] ?? "")?.[1] ?? " = ";

  function writeLines(entries: [string, unknown][], indent = ""): string {
    return entries
      .filter(([, value]) => !isRecord(value))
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
    if (node.members) node.members.forEach(remove);
    else for (const { at, end } of withOverridden(node)) draft.removeLines(at, end);
  }

  function addItems(list: LineSyntax, { added }: Reshaping<LineSyntax>): void {
    const first = list.members?.get("0") as LineSyntax;
    const lead = text.slice(lineStart(text, first.at), first.start);
    for (const { value, after } of added) {
      const line = `${lead}${writeValue(value as string)}\n`;
      if (after) sections.extend(after.end, line);
      else draft.insert(lineStart(text, first.at), line);
    }
  }

  function addKeys(table: LineSyntax, { removed, added }: Reshaping<LineSyntax>): void {
    const keys = table.keys ?? [];
    const entries = added.map(({ key, value }): [string, unknown] => [key, value]);
    const block = table.blocks?.at(-1);
    const lines = writeLines(entries, block?.last && indentAt(text, block.last.at));
    if (!block) {
      // A table that only its members named has to be written once they are gone.
      const emptied = !added.length && removed.size === table.members?.size;
      if (lines || emptied) sections.add(sections.before(table.at), [writeHeader(keys) + lines]);
    } else if (lines && block.end) sections.extend(block.end, lines);
    else if (lines) sections.begin(root.members?.values().next().value?.at, lines);
    sections.add(text.length, writeTables(keys, entries));
  }

  return {
    opens: () => true,
    replace(node, value) {
      if (node.members || isRecord(value)) return false;
      const written = writeValue(value as string, text[node.start]);
      const space = node.start === node.end && /(?: =|:)$/.test(text.slice(node.at, node.start));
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

function writeHeader(keys: string[]): string {
  const reserved = keys.length === 1 && TOP_LEVEL.test(keys[0] as string);
  const parts = keys.map((key) =>
    reserved || key.includes(".") ? quoteName(key) : writeName(key),
  );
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

function writeValue(value: string, oldQuote?: string): string {
  if (/[\r\n]/.test(value)) cannotSave("INI cannot hold a line end in a value.");
  const bare = !/^[;#]/.test(value) && value;
  const spellings = [quoted(value, oldQuote), bare, quoted(value, '"'), quoted(value, "'")];
  return (
    firstThatReads(spellings, value, scanIni) ??
    cannotSave("INI cannot hold this text: it has a control character, or both kinds of quotes.")
  );
}
