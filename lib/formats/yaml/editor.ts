import { type Data, equal, isRecord, own } from "../../data/plain.js";
import { isHollow, reshapeBrackets } from "../editing/brackets.js";
import type { Draft } from "../editing/draft.js";
import { type Addition, byPlace, type Editor, type Reshaping } from "../editing/editor.js";
import { hasMembers } from "../editing/values.js";
import {
  indentAt,
  lineEnd,
  lineStart,
  linesAbove,
  linesBelow,
  nextLine,
  spacesBefore,
} from "../text.js";
import { toData, type YamlSyntax } from "./syntax.js";
import { writeBlock, writeEntry, writeFlowPair, writeInline, writeOverBlock } from "./write.js";

const GAP = /\s+|#[^\n]*/y;
const DOCUMENT_END = /^\.{3}\s/m;

/** Edits YAML. What an alias or a merge key brings is overridden where it is used. */
export function yamlEditor(draft: Draft): Editor<YamlSyntax> {
  const { text } = draft;
  const unit = draft.unit.includes("\t") ? "  " : draft.unit;
  const columnOf = ({ at }: YamlSyntax): string => " ".repeat(at - lineStart(text, at));
  /** Whether an entry shares its line with the dash of the list item that it is in. */
  const isCompact = (entry?: YamlSyntax): boolean =>
    entry !== undefined && indentAt(text, entry.at) === undefined;

  /** The lines of a table or list. An alias becomes a merge key, which keeps the link. */
  function blockFor(node: YamlSyntax, value: Data | unknown[], indent: string): string {
    const base = node.alias && toData(node);
    if (
      !isRecord(base) ||
      !isRecord(value) ||
      Object.keys(base).some((key) => !Object.hasOwn(value, key))
    ) {
      return writeBlock(value, indent, unit);
    }
    const changed = Object.entries(value).filter(([key, member]) => !equal(member, own(base, key)));
    return `<<: *${node.alias}\n${indent}${writeBlock(Object.fromEntries(changed), indent, unit)}`;
  }

  /** Replaces a value where the old or the new one is a block of entries. */
  function replaceBlock(node: YamlSyntax, lead: number, value: unknown): void {
    const keyLineEnd = lineEnd(text, lead);
    if (node.start > keyLineEnd) draft.remove(keyLineEnd, lineEnd(text, node.end));
    else draft.remove(lead, node.end);
    if (!hasMembers(value)) draft.insert(lead, ` ${writeInline(value, false)}`);
    else if (node.parent?.kind === "list" && lead === node.at + 1) {
      draft.insert(lead, ` ${blockFor(node, value, `${columnOf(node)}  `)}`);
    } else {
      const indent = columnOf(node) + unit;
      const at = node.start > keyLineEnd ? keyLineEnd : lineEnd(text, node.end);
      draft.insert(at, `\n${indent}${blockFor(node, value, indent)}`);
    }
  }

  function replaceRoot({ start, end }: YamlSyntax, value: unknown): void {
    const block = hasMembers(value) && (start === end || indentAt(text, start) === "");
    const written = block ? writeBlock(value, "", unit) : writeInline(value, false);
    if (start < end) draft.replace(start, end, written);
    else draft.insert(DOCUMENT_END.exec(text)?.index ?? text.length, `${written}\n`);
  }

  function reshapeBlock(node: YamlSyntax, { removed, added }: Reshaping<YamlSyntax>): void {
    const entries = node.entries ?? [];
    const head = entries[0] as YamlSyntax;
    const first = entries.find((entry) => !removed.has(entry));
    const indent = columnOf(head);
    const deeperComment = new RegExp(`^${indent} +#`);
    const isList = node.kind === "list";

    const groups = byPlace(added, ({ after }) => (isList ? after : entries.at(-1)));
    for (const [previous, group] of groups) {
      const lines = group
        .map(({ key, value }) => writeEntry(isList ? undefined : key, value, indent, unit))
        .join(`\n${indent}`);
      const next = first ?? head;
      if (previous) {
        const at = linesBelow(text, nextLine(text, previous.end), deeperComment);
        draft.insert(at, `${indent}${lines}\n`);
      } else if (isCompact(head)) draft.insert(next.at, `${lines}\n${indent}`);
      else
        draft.insert(linesAbove(text, next.at, new RegExp(`^${indent}#`)), `${indent}${lines}\n`);
    }
    for (const entry of entries) {
      if (!removed.has(entry)) continue;
      if (!isCompact(entry)) draft.removeLines(entry.at, entry.end);
      else if (first && !text.slice(lineEnd(text, entry.end), first.at).includes("#")) {
        draft.remove(entry.at, first.at);
      } else draft.remove(spacesBefore(text, entry.at), lineEnd(text, entry.end));
    }
    if (first || added.length) return;
    if (node.lead !== undefined) draft.insert(node.lead, isList ? " []" : " {}");
    else if (isList) draft.insert(node.start, "[]\n");
  }

  return {
    opens(node, value, parent) {
      if (node.alias || node.parent !== parent || !node.entries) return false;
      // A pair alone in a flow list is a table with no braces to write between.
      if (node.flow) return "[{".includes(text[node.start] as string) && !isHollow(text, node);
      return (
        !isCompact(node.entries[0]) || Object.keys(value).some((key) => node.members?.has(key))
      );
    },
    replace(node, value, parent) {
      if (!parent) {
        replaceRoot(node, value);
        return true;
      }
      const flow = Boolean(parent.flow);
      const { start, end, lead, tag } = node;
      if (node.parent !== parent || (lead === undefined && parent.kind === "map")) return false;
      if (tag) draft.remove(spacesBefore(text, tag[0]), tag[1]);
      const wasBlock = node.entries && !node.flow && !node.alias;
      const staysFlow =
        flow || (node.flow && !node.alias && Array.isArray(value) && !value.some(hasMembers));
      const old = text.slice(start, end);
      if (lead !== undefined && (wasBlock || (hasMembers(value) && !staysFlow))) {
        replaceBlock(node, lead, value);
      } else if (/^[|>]/.test(old)) draft.replace(start, end, writeOverBlock(value, old));
      else draft.replace(start, end, (start === lead ? " " : "") + writeInline(value, flow, old));
      return true;
    },
    reshape(node, reshaping) {
      const write = ({ key, value }: Addition<YamlSyntax>): string =>
        node.kind === "list" ? writeInline(value, true) : writeFlowPair(key, value);
      if (node.flow)
        reshapeBrackets(draft, node, node.entries ?? [], reshaping, { gap: GAP, write });
      else reshapeBlock(node, reshaping);
    },
  };
}
