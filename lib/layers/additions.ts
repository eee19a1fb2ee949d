import { applyEdits, editsBetween } from "../data/edits.js";
import { pairUp } from "../data/pairing.js";
import { equal, isRecord } from "../data/plain.js";
import { Reader } from "../schema/reader.js";
import { INPUT, type Part, type Spot, standalone } from "../schema/spot.js";
import { write } from "../schema/values.js";
import { cannotSave, type Wish } from "./candidates.js";
import type { Layer } from "./layer.js";
import type { Setup } from "./setup.js";

type List = readonly unknown[];

/**
 * A wish for a list, less what it merely keeps of the layers above `rank`: the items that they
 * append, or what they patch into items. A list that one of them replaces is the program's as a whole.
 */
export function withoutAdditions(
  setup: Setup,
  wish: Wish,
  layers: readonly Layer[],
  rank: number,
): Wish {
  const { slot } = wish;
  const spotsIn = (some: readonly Layer[]): Spot[] =>
    some.flatMap(({ spots }) => spots.at(slot) ?? []);
  const higher = spotsIn(layers.slice(rank + 1));
  if (slot.shape !== "list" || !higher.length || !wish.value) return wish;

  const reader = new Reader(setup, true);
  const memos = (): Wish["memos"] => [...(wish.memos ?? []), reader.memo];
  const itemsOf = (value: unknown): List => {
    const style = { byName: true, input: true, reveal: true, memos: memos() };
    return (write(slot.field, value, style) ?? []) as List;
  };
  const spotOf = (items: List): Spot => standalone(items, slot.path, INPUT);
  const load = (...spots: Spot[]): List => {
    const part = spots.reduce<Part | undefined>(
      (lower, at) => reader.read(slot.field, at, lower),
      undefined,
    );
    return part ? itemsOf(reader.finish(slot.field, part, slot)) : [];
  };

  const wanted = itemsOf(wish.value);
  let items: List | undefined;
  if (higher.every(({ raw, dialect }) => dialect.text && isRecord(raw))) {
    // After `unset`, the writable layer's value is gone.
    const lower = spotsIn(layers.slice(0, wish.action === "replace" ? rank : rank + 1));
    items = withoutPatches(wanted, load(...lower), load(...lower, ...higher));
    if (!items || !equal(load(spotOf(items), ...higher), load(spotOf(wanted), ...higher))) {
      const reason = `${higher[0]?.dialect.source} sets items by their index, and this change would move them or copy them. Make it there`;
      throw cannotSave(slot, layers[rank] as Layer, reason);
    }
  } else {
    const appended = load(...higher);
    // Layers that append give more when they are read twice, however `combine` comes to do that.
    if (equal(appended, load(...higher, ...higher))) return wish;
    items = appended.reduce(withoutOne, wanted);
  }
  return { ...wish, value: reader.accept(slot.field, spotOf(items)), memos: memos() };
}

function withoutOne(items: List, unwanted: unknown): List {
  const index = items.findLastIndex((item) => equal(item, unwanted));
  return index < 0 ? items : items.toSpliced(index, 1);
}

/** `own` is the list without the patches, and `shown` with them. Gives nothing if a patched item has moved. */
function withoutPatches(wanted: List, own: List, shown: List): List | undefined {
  const isPatched = (index: number): boolean => !equal(own[index], shown[index]);
  if (pairUp(shown, wanted).some((place, index) => place !== index && isPatched(place))) return;
  return wanted.flatMap((item, index) => {
    if (!isPatched(index)) return [item];
    const edited = applyEdits(own[index], editsBetween(shown[index], item));
    return edited === undefined ? [] : [edited];
  });
}
