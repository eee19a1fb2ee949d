import { type LineSyntax, withOverridden } from "./syntax.js";

/** Whether lines with one key load as just these items. A JSON array is a whole list. */
export function readAsItems(items: readonly string[]): boolean {
  const last = items.at(-1) ?? "";
  if (/^\s*\[/.test(last)) return false;
  // A single line is split at its commas, and trimmed.
  return items.length > 1 || (!!last && last === last.trim() && !last.includes(","));
}

/** Makes a list of each key that `isList` accepts and that is on at least `fewest` lines. */
export function gather(
  table: LineSyntax,
  isList: (path: readonly string[]) => boolean,
  fewest: number,
): LineSyntax {
  for (const [key, node] of table.members ?? []) {
    if (node.blocks) gather(node, isList, fewest);
    if (node.members) continue;
    const lines = withOverridden(node).reverse();
    if (lines.length < fewest || !readAsItems(lines.map((line) => line.value ?? ""))) continue;
    if (!isList([...(table.keys ?? []), key])) continue;
    const { at } = lines[0] as LineSyntax;
    const members = new Map(
      lines.map((line, index) => [`${index}`, { ...line, overrides: undefined }]),
    );
    table.members?.set(key, { at, start: at, end: at, list: true, members });
  }
  return table;
}
