import { applyEdits, type Edit } from "../data/edits.js";
import { ConfigError } from "../issues/config-error.js";
import type { Issue } from "../issues/issue.js";
import { Reader } from "../schema/reader.js";
import type { Slot } from "../schema/setting.js";
import { same } from "../schema/values.js";
import { cannotSave } from "./candidates.js";
import { type Layer, spread } from "./layer.js";
import { resolve } from "./resolve.js";
import type { Setup } from "./setup.js";
import type { Attempt } from "./storing.js";

// A save is planned an entry at a time. These checks look at what it does to whole tables.

function withEdits(setup: Setup, layer: Layer, edits: readonly Edit[]): Layer {
  const sheet = { ...layer, data: applyEdits(layer.data, edits) };
  return spread(setup, layer.source, sheet, layer.dialect.rank ?? 0, new Reader(setup, true));
}

/** In a table that is replaced as a whole, adding one key would drop the lower layers' others. */
export function checkCombinedTables({ setup, below, target, wishes, edits }: Attempt): void {
  const combined = wishes.filter(({ slot, action }) => slot.combinedBy && action !== "remove");
  if (!combined.length) return;
  const reader = new Reader(setup, true);
  const edited = withEdits(setup, target, edits);
  for (const { slot: wished } of combined) {
    const table = wished.combinedBy as Slot;
    for (const slot of setup.layout.slots) {
      if (slot.isTable || !slot.isIn(table)) continue;
      const wish = wishes.find((other) => other.slot === slot);
      const expected = wish ? wish.value : resolve(slot, [...below, target], reader);
      if (
        wish?.action === "remove" ||
        same(slot.field, expected, resolve(slot, [...below, edited], reader))
      )
        continue;
      throw cannotSave(
        wished,
        target,
        `${table.path} does not merge across sources, so ${slot.path} would not load as it is now`,
      );
    }
  }
}

/**
 * Throws if the next start would break a rule. The store's own values keep it, but they
 * may have what is not saved, such as a stub or a silent change, and lack what others have saved.
 */
export function checkRules(
  { setup, below, target, wishes, edits }: Attempt,
  above: readonly Layer[],
): void {
  const ruled = setup.layout.slots.filter(
    (slot) => slot.isTable && slot.options.validate && wishes.some((wish) => wish.slot.isIn(slot)),
  );
  // An entry may have rules inside it.
  ruled.push(...wishes.map(({ slot }) => slot).filter((slot) => !slot.holds));
  if (!ruled.length) return;
  const edited = withEdits(setup, target, edits);
  // A link is gone at the next visit, and is skipped if it does not fit.
  const lasting = above.filter(({ source }) => !source.forgiving);
  const faultsIn = (slot: Slot, layers: readonly Layer[]): Issue[] => {
    const reader = new Reader(setup);
    const value = resolve(slot, layers, reader);
    if (slot.isTable) {
      // Only the rule is in question. A forgiving source skips a bad value beside the saved ones.
      if (reader.findings?.list().length) return [];
      reader.validate(slot.field, value, slot);
    }
    return reader.findings?.list() ?? [];
  };
  const faultsOf = (slot: Slot, layer: Layer): Issue[] => {
    const faults = faultsIn(slot, [...below, layer, ...lasting]);
    // A forgiving source's value is skipped unless it fits those below, whatever lies above.
    const standsAlone = layer.source.forgiving && layer.spots.has(slot);
    return standsAlone && !faults.length ? faultsIn(slot, [...below, layer]) : faults;
  };
  // What does not load already is not this save's to mend.
  const faults = ruled.flatMap((slot) =>
    faultsOf(slot, target).length ? [] : faultsOf(slot, edited),
  );
  if (!faults.length) return;
  const { source } = target.dialect;
  throw new ConfigError(
    faults.map(({ code, path, message }) => ({
      code,
      path,
      source,
      message: `Not saved, as the result would not load: ${message}`,
    })),
  );
}
