import type { Data } from "../../data/plain.js";
import { isHollow, reshapeBrackets } from "../editing/brackets.js";
import type { Draft } from "../editing/draft.js";
import { type Addition, byPlace, type Editor, type Reshaping } from "../editing/editor.js";
import { Sections } from "../editing/sections.js";
import { indentAt } from "../text.js";
import { TOML_GAP, type TomlSyntax } from "./scan.js";
import { isSectioned, writeKeys, writeLine, writeSections, writeValue } from "./write.js";

/** Edits TOML. A new key is written as its table is: under the header, dotted or inline. */
export function tomlEditor(draft: Draft, root: TomlSyntax): Editor<TomlSyntax> {
  const { text } = draft;
  const sections = new Sections(draft);
  // Dotted keys let several tables share one pair of braces, so those are reshaped last.
  const inlineTables = new Map<TomlSyntax, Reshaping<TomlSyntax>>();

  function inline(owner: TomlSyntax): Reshaping<TomlSyntax> {
    const reshaping = inlineTables.get(owner) ?? { removed: new Set(), added: [] };
    inlineTables.set(owner, reshaping);
    return reshaping;
  }

  function remove(node: TomlSyntax): void {
    if (node.kind === "section") sections.remove(node.at, node.end);
    if (node.kind !== "value") node.members?.forEach(remove);
    else if (node.owner?.kind === "value") inline(node.owner).removed.add(node);
    else draft.removeLines(node.at, node.end);
  }

  /** Adds pairs to a table, or to the section or braces that hold its dotted keys. */
  function addPairs(table: TomlSyntax, pairs: [keys: string[], value: unknown][]): void {
    const owner = table.kind === "dotted" ? (table.owner as TomlSyntax) : table;
    if (owner.kind === "value") {
      for (const [keys, value] of pairs) inline(owner).added.push({ key: writeKeys(keys), value });
      return;
    }
    const last = owner.pairs?.at(-1);
    const indent = last && indentAt(text, last.at);
    const lines = pairs.map(([keys, value]) => writeLine(keys, value, indent)).join("");
    if (table.kind === "implied") {
      sections.add(sections.before(table.at), [`[${writeKeys(table.keys ?? [])}]\n${lines}`]);
    } else if (table !== root || last) sections.extend(table.end, lines);
    else sections.begin(root.members?.values().next().value?.start, lines);
  }

  function reshapeTable(table: TomlSyntax, { removed, added }: Reshaping<TomlSyntax>): void {
    removed.forEach(remove);
    const prefix = table.kind === "dotted" ? (table.keys ?? []) : [];
    const hasHeaders = table.kind === "section" || table.kind === "implied";
    const pairs: [string[], unknown][] = [];
    const below: string[][] = [];
    for (const { key, value } of added) {
      if (hasHeaders && isSectioned(value)) {
        below.push(writeSections([...(table.keys ?? []), key], value));
      } else pairs.push([[...prefix, key], value]);
    }
    // A table that only its members named has to be written once they are gone.
    const emptied = !added.length && removed.size === table.members?.size;
    if (emptied && table.kind === "dotted") pairs.push([prefix, {}]);
    if (pairs.length || (emptied && table.kind === "implied")) addPairs(table, pairs);
    if (!below.length) return;
    sections.add(table === root ? text.length : sections.after(lastEnd(table)), below.flat());
  }

  function reshapeSections(list: TomlSyntax, { removed, added }: Reshaping<TomlSyntax>): void {
    removed.forEach(remove);
    for (const [after, items] of byPlace(added)) {
      const at = after ? sections.after(lastEnd(after)) : sections.before(list.at);
      const tables = items.map(({ value }) => value as Data);
      sections.add(at, writeSections(list.keys ?? [], tables));
    }
  }

  return {
    opens(node, value) {
      if (node.kind === "value") return !isHollow(text, node);
      return node.kind !== "sections" || isSectioned(value);
    },
    replace(node, value) {
      if (node.kind !== "value") return false;
      draft.replace(node.start, node.end, writeValue(value, text.slice(node.start, node.end)));
      return true;
    },
    reshape(node, reshaping) {
      if (node.kind === "sections") reshapeSections(node, reshaping);
      else if (node.kind !== "value" || node.pairs) reshapeTable(node, reshaping);
      else {
        const items = [...(node.members?.values() ?? [])];
        const write = ({ value }: Addition<TomlSyntax>): string => writeValue(value);
        reshapeBrackets(draft, node, items, reshaping, { gap: TOML_GAP, write });
      }
    },
    finish() {
      const write = ({ key, value }: Addition<TomlSyntax>): string =>
        `${key} = ${writeValue(value)}`;
      for (const [node, reshaping] of inlineTables) {
        reshapeBrackets(draft, node, node.pairs ?? [], reshaping, { gap: TOML_GAP, write });
      }
      sections.finish();
    },
  };
}

/** The end of the last line of a table and of all the tables in it. */
function lastEnd(node: TomlSyntax): number {
  let { end } = node;
  if (node.kind === "value") return end;
  for (const member of node.members?.values() ?? []) end = Math.max(end, lastEnd(member));
  return end;
}
