import { applyEdits, type Edit, editsBetween } from "../data/edits.js";
import { KEY_CASES, type KeyCase, recase } from "../data/key-case.js";
import { isRecord, valueAt } from "../data/plain.js";
import { Reader } from "../schema/reader.js";
import { type Slot, wayFrom } from "../schema/setting.js";
import { standalone } from "../schema/spot.js";
import { keysFor, type Style, same } from "../schema/values.js";
import { cannotSave, dataFor, type Wish } from "./candidates.js";
import { type Layer, sectionOf, spread } from "./layer.js";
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
    keyCase: keyCase ?? (byName ? undefined : habitOf(setup, target)),
    guessed: !keyCase,
    byName,
    reveal: true,
    reads: (field, raw) =>
      new Reader(setup, true).accept(field, standalone(raw, "", target.dialect)),
  };
  const edits = wishes.flatMap((wish) => {
    const path = keysTo(setup, wish.slot, target, style);
    const raw = valueAt(target.data, path);
    const wanted =
      wish.action === "remove" ? undefined : dataFor(setup, below, target, wish, style);
    return editsBetween(raw, wanted, path);
  });
  checkCombinedTables(setup, below, target, wishes, edits);
  return edits;
}

/** The case style that fits most of the keys in a layer, unless the names as declared do. */
function habitOf({ layout }: Setup, { spots }: Layer): KeyCase | undefined {
  const named = layout.slots.filter((slot) => spots[slot.index]?.key && !slot.options.key);
  const votes = (keyCase?: KeyCase): number =>
    named.filter(({ name = "", index }) => recase(name, keyCase) === spots[index]?.key).length;
  return KEY_CASES.reduce<KeyCase | undefined>(
    (best, next) => (votes(next) > votes(best) ? next : best),
    undefined,
  );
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
      throw cannotSave(
        slot,
        target,
        `${keys.join(".")} is not written as a table with keys of its own`,
      );
    }
    keys.push(...keysFor(name, field, style, table));
  }
  return keys;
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
