import { type Syntax, skip, skipAll } from "../../data/json/syntax.js";
import { indentAt, lineEnd, lineStart, linesAbove, spacesBefore } from "../text.js";
import type { Draft } from "./draft.js";
import { type Addition, byPlace, type Reshaping } from "./editor.js";

/** How a format writes between brackets. */
interface BracketStyle<Node> {
  /** Sticky: a run of space, or one comment. */
  readonly gap: RegExp;
  /** A new member's text. It has an `indent` if it gets lines of its own. */
  write(addition: Addition<Node>, indent?: string): string;
}

const SPACES = /[ \t]*/y;
const COMMENT_LINE = /^\s*(?:#|\/\/)/;
const ENDS_LINE = /[ \t]*(?:\/\*(?:[^*\n]|\*(?!\/))*\*\/[ \t]*)?(?:#|\/\/|\n)/y;

/** Whether there is nothing between a node's brackets, not even a comment. */
export function isHollow(text: string, { start, end, members }: Syntax): boolean {
  return !members?.size && !text.slice(start + 1, end - 1).trim();
}

/** Removes and adds members between `[]` or `{}`, and keeps the layout and habit of commas. */
export function reshapeBrackets<Node extends Syntax>(
  draft: Draft,
  node: Node,
  items: Node[],
  { removed, added }: Reshaping<Node>,
  { gap, write }: BracketStyle<Node>,
): void {
  const { text } = draft;
  const commaAfter = (item: Node): number | undefined => {
    const at = skipAll(text, item.end, gap);
    return text[at] === "," ? at : undefined;
  };
  /** The end of an item, and of its comma if only spaces are between them. */
  const endOf = (item: Node): number => {
    const at = skip(text, item.end, SPACES);
    return text[at] === "," ? at + 1 : item.end;
  };
  /** The indentation of an item that has its lines to itself. */
  const ownIndent = (item: Node): string | undefined =>
    skip(text, endOf(item), ENDS_LINE) > endOf(item) ? indentAt(text, item.at) : undefined;

  const kept = items.filter((item) => !removed.has(item));
  const [first, last] = [kept[0], kept.at(-1)];
  const trailing = items.length > 0 && commaAfter(items.at(-1) as Node) !== undefined;
  const groups = byPlace(added, ({ after }) => (text[node.start] === "{" ? last : after));
  const written = (after: Node | undefined, indent: string | undefined, comma: boolean): string =>
    (groups.get(after) ?? [])
      .map((addition) => (indent ?? "") + write(addition, indent))
      .join(indent === undefined ? ", " : ",\n") + (comma ? "," : "");

  if (!first && !added.length && !hasComments(text, node, items)) {
    draft.remove(node.start + 1, node.end - 1);
    return;
  }

  if (groups.has(undefined) && first) {
    const indent = ownIndent(first);
    const front = written(undefined, indent, true);
    if (indent === undefined) draft.insert(first.at, `${front} `);
    else draft.insert(linesAbove(text, first.at, COMMENT_LINE), `${front}\n`);
  } else if (groups.has(undefined)) {
    const outer = indentAt(text, node.end - 1);
    const indent =
      outer === undefined ? outer : (items[0] && ownIndent(items[0])) || outer + draft.unit;
    const all = written(undefined, indent, trailing);
    if (indent !== undefined) draft.insert(lineStart(text, node.end - 1), `${all}\n`);
    else draft.insert(node.start + 1, text[node.start + 1] === " " ? ` ${all}` : all);
  }

  for (const item of items) {
    const comma = commaAfter(item);
    const indent = ownIndent(item);
    if (removed.has(item)) {
      if (comma !== undefined) draft.remove(comma, comma + 1);
      if (indent !== undefined) draft.removeLines(item.at, item.end);
      else if (last && item.at < last.at && text[skip(text, endOf(item), SPACES)] !== "\n") {
        draft.remove(item.at, skip(text, endOf(item), SPACES));
      } else draft.remove(spacesBefore(text, item.at), endOf(item));
      continue;
    }
    const followed = item !== last || trailing;
    if (!groups.has(item)) {
      if (!followed && comma !== undefined) draft.remove(comma, comma + 1);
    } else if (indent !== undefined && (comma === undefined || comma < endOf(item))) {
      if (comma === undefined) draft.insert(item.end, ",");
      draft.insert(lineEnd(text, item.end), `\n${written(item, indent, followed)}`);
    } else {
      draft.insert(item.end, `, ${written(item, undefined, false)}`);
      if (!followed && comma !== undefined) draft.remove(comma, comma + 1);
    }
  }
}

function hasComments(text: string, node: Syntax, items: Syntax[]): boolean {
  return [...items, { at: node.end - 1 }].some(({ at }, index) =>
    /[^\s,]/.test(text.slice(items[index - 1]?.end ?? node.start + 1, at)),
  );
}
