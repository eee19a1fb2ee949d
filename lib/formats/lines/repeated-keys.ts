import { Meter } from "../../data/meter.js";
import { type LineSyntax, withOverridden } from "./syntax.js";

/** Whether lines with one key load as just these items. A JSON array is a whole list. */
export function readAsItems(items: readonly string[]): boolean {
  const last = items.at(-1) ?? "";
  if (/^\s*\[/.test(last)) return false;
  // A single line is split at its commas, and trimmed.
  return items.length > 1 || (!!last && last === last.trim() && !last.includes(","));
}

/** Makes a list of each key that `isList` accepts and that is continued, or on at least `fewest` lines. */
export function gather(
  table: LineSyntax,
  isList: (path: readonly string[], isContinued: boolean) => boolean,
  fewest: number,
  meter = new Meter(),
): LineSyntax {
  for (const [key, node] of table.members ?? []) {
    if (node.blocks) gather(node, isList, fewest, meter);
    if (node.members || (fewest > 1 && !node.overrides && !node.lines)) continue;
    const pairs = withOverridden(node).reverse();
    // As in systemd, a blank line empties the list so far.
    const dropped = pairs.splice(0, pairs.findLastIndex(isBlank) + 1);
    const lines = pairs.flatMap((pair) => pair.lines ?? pair);
    const isContinued = pairs.some((pair) => pair.lines);
    // A JSON array may be continued too.
    const areItems = isContinued
      ? !/^[[{]/.test(node.value ?? "")
      : lines.length >= (dropped.length ? 1 : fewest) &&
        readAsItems(lines.map((line) => line.value ?? ""));
    if (!areItems || !isList([...(table.keys ?? []), key], isContinued)) continue;
    const { at } = pairs[0] as LineSyntax;
    const place =
      node.lines && pairs.length === 1 ? { ...node, value: undefined } : { at, start: at, end: at };
    meter.step(lines.length * 300);
    const members = new Map(
      lines.map((line, index) => [`${index}`, { ...line, overrides: undefined }]),
    );
    table.members?.set(key, { ...place, list: true, members, dropped, overrides: undefined });
  }
  return table;
}

function isBlank({ start, end, bare }: LineSyntax): boolean {
  return start === end && !bare;
}
