import { applyEdits, editsBetween } from "../data/edits.js";
import { pairUp } from "../data/pairing.js";
import { equal, isRecord } from "../data/plain.js";
import { Reader } from "../schema/reader.js";
import { INPUT, standalone } from "../schema/spot.js";
import { write } from "../schema/values.js";
import type { Wish } from "./candidates.js";
import type { Layer } from "./layer.js";
import { foldOwn } from "./resolve.js";
import type { Setup } from "./setup.js";

/**
 * A wish for a list, less what it merely keeps of the higher layers: the items that they append,
 * and what they patch into others. A list that one of them replaces is the program's as a whole.
 */
export function withoutAdditions(
  setup: Setup,
  wish: Wish,
  lower: readonly Layer[],
  higher: readonly Layer[],
): Wish {
  const { slot } = wish;
  const spots = higher.flatMap((layer) => layer.spots[slot.index] ?? []);
  if (slot.shape !== "list" || !spots.length || !wish.value) return wish;

  const reader = new Reader(setup, true);
  const memos = (): Wish["memos"] => [...(wish.memos ?? []), reader.memo];
  const itemsOf = (value: unknown): unknown[] => {
    const style = { byName: true, input: true, reveal: true, memos: memos() };
    return (write(slot.field, value, style) ?? []) as unknown[];
  };
  const itemsIn = (layers: readonly Layer[]): unknown[] => {
    const part = foldOwn(slot, layers, reader);
    return part ? itemsOf(reader.finish(slot.field, part, slot)) : [];
  };
  const patches = spots.every(({ raw, dialect }) => dialect.text && isRecord(raw));
  // Layers that append give more when they are read twice, however `combine` comes to do that.
  if (!patches && equal(itemsIn(higher), itemsIn([...higher, ...higher]))) return wish;

  const [own, shown, wanted] = [
    itemsIn(lower),
    itemsIn([...lower, ...higher]),
    itemsOf(wish.value),
  ];
  const items = pairUp(shown, wanted).flatMap((place, index) => {
    const [was, item] = [shown[place], wanted[index]];
    if (place in own) return [applyEdits(own[place], editsBetween(was, item))];
    return equal(was, item) ? [] : [item];
  });
  const value = reader.accept(slot.field, standalone(items, slot.path, INPUT));
  return { ...wish, value, memos: memos() };
}
