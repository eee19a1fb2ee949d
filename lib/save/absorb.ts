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
  const inStep = !held.older && equal(dataOf(held), dataOf(before.result));
  const sheets = after.result.sheets.map(({ data, description }) => ({
    data,
    description: { ...description, outdated: false },
  }));
  if (inStep) return { ...held, sheets, lookups: after.result.lookups };

  const saved = new Set(held.older?.except);
  const tables = new Set(plans.flatMap(({ unsaved }) => unsaved.node.combinedBy ?? []));
  for (const { unsaved } of plans) saved.add(unsaved.node);
  for (const node of tables.size ? loader.layout.nodes : []) {
    if (tables.has(node.combinedBy ?? node)) saved.add(node);
  }
  return { ...held, sheets, older: { sheets: held.older?.sheets ?? held.sheets, except: saved } };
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
  // A value that was chosen stays so, even while the higher source happens to give the same.
  if (last.chosen && !last.input && isShadowed) return { ...last, from: loaded.value };
  const inputs = [override.inputs, shown.inputs(), loaded.inputs()];
  return record(node.field, {
    before: loaded.value,
    after: wanted.value,
    written: IN_FULL,
    inputs,
  });
}
