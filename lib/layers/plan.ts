import { applyEdits, type Edit, editsBetween } from "../data/edits.js";
import { equal, isRecord, valueAt } from "../data/plain.js";
import { Reader } from "../schema/reader.js";
import { type Slot, wayFrom } from "../schema/setting.js";
import { standalone, stepsTo } from "../schema/spot.js";
import { keysFor, type Style, same } from "../schema/values.js";
import { candidatesFor, cannotSave, type Wish } from "./candidates.js";
import { habitOf } from "./habit.js";
import { type Layer, sectionOf, spread } from "./layer.js";
import { rehearse } from "./rehearsal.js";
import { resolve } from "./resolve.js";
import type { Setup } from "./setup.js";

/** The edits to a layer's data that make it give what was wished. Throws if there are none. */
export function planEdits(
  setup: Setup,
  below: readonly Layer[],
  target: Layer,
  wishes: readonly Wish[],
): Edit[] {
  const { keyCase } = target.source;
  const { byName } = target.dialect;
  const style: Style = {
    keyCase: keyCase ?? (byName ? undefined : habitOf(setup, below, target)),
    guessed: !keyCase,
    byName,
    reveal: true,
    reads: (field, raw) =>
      new Reader(setup, true).accept(field, standalone(raw, "", target.dialect)),
  };
  const removals = wishes.flatMap(({ slot, action }) =>
    action === "remove" ? removalsOf(setup, slot, target, style) : [],
  );
  const writes = wishes
    .filter(({ action }) => action !== "remove")
    .map((wish) => {
      const path = keysTo(setup, wish.slot, target, style);
      const candidates = candidatesFor(setup, below, target, wish, style);
      return { path, candidates, chosen: candidates.next().value };
    });

  const versionPath = [...sectionOf(target.description), "$version"];
  for (;;) {
    const edits = writes
      .flatMap(({ path, chosen }) => editsBetween(valueAt(target.data, path), chosen.data, path))
      .filter(({ path }) => !equal(path, versionPath))
      .concat(removals);
    const layers = rehearse(setup, below, target, wishes, edits);
    const failed = writes.filter(({ chosen }) => layers && !chosen.isGivenBy(layers));
    for (const write of failed) write.chosen = write.candidates.next().value;
    if (failed.length) continue;
    checkCombinedTables(setup, below, target, wishes, edits);
    return edits;
  }
}

/** Takes out an entry's key, and the other spellings of it that would otherwise come into force. */
function removalsOf(setup: Setup, slot: Slot, target: Layer, style: Style): Edit[] {
  const path = keysTo(setup, slot, target, style);
  if (valueAt(target.data, path) === undefined) return [];
  const removal = { path, value: undefined };
  const rest = { ...target, data: applyEdits(target.data, [removal]), spots: [] };
  return [removal, ...removalsOf(setup, slot, rest, style)];
}

/** The keys that lead to an entry in a layer's data, whether or not they are there yet. */
function keysTo(setup: Setup, slot: Slot, target: Layer, style: Style): string[] {
  const way = wayFrom(setup.mountOf(target.source), slot);
  if (!way) throw cannotSave(slot, target, `this source holds only ${target.source.mountAt}`);
  const keys = [...sectionOf(target.description)];
  for (const { name = "", field } of way) {
    const table = valueAt(target.data, keys);
    // A forgiving source has skipped such a value, and nobody could mend it by hand.
    if (table != null && !isRecord(table) && !target.source.forgiving) {
      const what = keys.join(".") || "the document";
      const reason = `${what} is not written as a table with keys of its own. Rewrite it as one`;
      throw cannotSave(slot, target, reason);
    }
    keys.push(...keysFor(name, field, style, table));
  }
  // Where a text format has both a key and its alias, the one that was read is the one that counts.
  const read = stepsTo(target.spots[slot.index], "key");
  return read.length && valueAt(target.data, read) !== undefined ? read : keys;
}

/** In a table that is replaced as a whole, adding one key would drop the lower layers' others. */
function checkCombinedTables(
  setup: Setup,
  below: readonly Layer[],
  target: Layer,
  wishes: readonly Wish[],
  edits: readonly Edit[],
): void {
  const combined = wishes.filter(({ slot, action }) => slot.combinedBy && action !== "remove");
  if (!combined.length) return;
  const reader = new Reader(setup, true);
  const edited = spread(
    setup,
    target.source,
    { ...target, data: applyEdits(target.data, edits) },
    below.length,
    reader,
  );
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
