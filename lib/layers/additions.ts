import { applyEdits, editsBetween } from "../data/edits.js";
import { pairUp } from "../data/pairing.js";
import { equal, isRecord } from "../data/plain.js";
import type { Slot } from "../schema/setting.js";
import type { Layer } from "./layer.js";

/** Whether some layers append to a list or patch its items, and none of them replaces it. */
export function addToList({ shape, index, options }: Slot, layers: readonly Layer[]): boolean {
  const spots = layers.flatMap(({ spots }) => spots[index] ?? []);
  const adds = spots.every(
    ({ raw, dialect }) => options.combine === "merge" || (dialect.text && isRecord(raw)),
  );
  return shape === "list" && spots.length > 0 && adds;
}

/**
 * A list that the program wrote, less what it merely kept of the higher layers. `own` is the list
 * without those layers, and `shown` is the list with them.
 */
export function withoutAdditions(list: unknown, own: unknown, shown: unknown): unknown {
  if (!Array.isArray(list) || !Array.isArray(own) || !Array.isArray(shown)) return list;
  return pairUp(shown, list).flatMap((place, index) => {
    const [was, item] = [shown[place], list[index]];
    if (place in own) return [applyEdits(own[place], editsBetween(was, item))];
    return equal(was, item) ? [] : [item];
  });
}
