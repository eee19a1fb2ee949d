import { equal } from "../data/plain.js";
import { homeOf } from "../load/layer.js";
import type { Loader } from "../load/loader.js";
import type { LoadResult } from "../load/result.js";
import { trace } from "../load/trace.js";
import { type Change, IN_FULL, record } from "./change.js";
import { type Override, overSources } from "./override.js";
import type { EntryPlan } from "./plan.js";
import type { Verified } from "./verify.js";

// After a save: what was written becomes the source's, in place of the overrides.

/** The writable source's result once the saved entries are in it. The rest waits for a reload. */
export function resultAfter(loader: Loader, held: LoadResult, verified: Verified): LoadResult {
  const { before, after, plans } = verified;
  const top = held.sheets.at(-1);
  if (top && homeOf(top) !== homeOf(after.target)) return held;

  const dataOf = ({ sheets }: LoadResult): unknown => sheets.map(({ data }) => data ?? {});
  const sheets = after.result.sheets.map(({ data, description }) => ({
    data,
    description: { ...description, outdated: false },
  }));
  const older = [...(held.older ?? [])];
  if (!equal(dataOf(held), dataOf(before.result)))
    older.push({ sheets: held.sheets, replaced: new Set() });
  const last = older.pop();
  if (!last)
    return { ...held, sheets, warnings: after.result.warnings, lookups: after.result.lookups };

  const replaced = new Set(last.replaced);
  for (const { node, change, unset } of plans.map(({ unsaved }) => unsaved)) {
    if (!change && !unset) continue;
    // A table that does not simply merge is read as one value.
    const table = node.combinedBy;
    for (const each of table ? loader.layout.nodes.filter((other) => other.isIn(table)) : [node]) {
      replaced.add(each);
    }
  }
  return { ...held, sheets, older: [...older, { ...last, replaced }] };
}

/** What has to stay an override after a save, because the layers would not show it. */
export function shadowedAfter(
  loader: Loader,
  override: Override,
  { unsaved: { node }, change, shown, encoding }: EntryPlan,
  { after }: Verified,
): Change | undefined {
  const isShadowed = after.higher.some(({ rawValues }) => rawValues.has(node));
  if (!(isShadowed || encoding.withholds || override.shadowed)) return;
  const wanted = overSources(node.field, { ...override, change }, shown.value);
  const last = wanted.change ?? wanted.shadowed;
  if (!last) return;
  const loaded = trace(loader, node, after.layers);
  // A saved value stays an override even while the higher source happens to give the same.
  const mayBeUndo = override.shadowed && !last.chosen;
  if (isShadowed && !last.parts && !last.input && !mayBeUndo)
    return { ...last, from: loaded.value };
  const inputs = [override.inputs, shown.inputs(), loaded.inputs()];
  return record(node.field, {
    before: loaded.value,
    after: wanted.value,
    written: IN_FULL,
    inputs,
  });
}
