import { applyEdits, type Edit, editsBetween } from "../data/edits.js";
import { equal, isRecord, valueAt } from "../data/plain.js";
import { Reader } from "../schema/reader.js";
import { type Slot, wayFrom } from "../schema/setting.js";
import { standalone, stepsTo } from "../schema/spot.js";
import { keysFor, type Style } from "../schema/values.js";
import { checkCombinedTables } from "./aftermath.js";
import { candidatesFor, cannotSave, type Wish } from "./candidates.js";
import { habitOf } from "./habit.js";
import { type Layer, sectionOf } from "./layer.js";
import type { Setup } from "./setup.js";
import { Spots } from "./spots.js";
import type { Storing } from "./storing.js";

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
    reads(field, raw) {
      const reader = new Reader(setup, true);
      const value = reader.accept(field, standalone(raw, "", target.dialect));
      return reader.findings?.list().length ? undefined : value;
    },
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
    const attempt = { setup, below, target, wishes, edits };
    const layers = (target.description as Storing).rehearse?.(attempt);
    const failed = writes.filter(({ chosen }) => layers && !chosen.isGivenBy(layers));
    for (const write of failed) write.chosen = write.candidates.next().value;
    if (failed.length) continue;
    checkCombinedTables(attempt);
    return edits;
  }
}

/** Takes out an entry's key, and the other spellings of it that would otherwise come into force. */
function removalsOf(setup: Setup, slot: Slot, target: Layer, style: Style): Edit[] {
  const path = keysTo(setup, slot, target, style);
  if (valueAt(target.data, path) === undefined) return [];
  const removal = { path, value: undefined };
  const rest = { ...target, data: applyEdits(target.data, [removal]), spots: new Spots() };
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
  const read = stepsTo(target.spots.at(slot), "key");
  return read.length && valueAt(target.data, read) !== undefined ? read : keys;
}
