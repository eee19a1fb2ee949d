import { applyEdits, editsBetween } from "../data/edits.js";
import { pairUp } from "../data/pairing.js";
import { equal, isRecord } from "../data/plain.js";
import type { Layer } from "../load/layer.js";
import type { Loader } from "../load/loader.js";
import { Checker } from "../schema/checker.js";
import { INPUT, type Merged, type RawValue, standalone } from "../schema/raw-value.js";
import { write } from "../schema/values.js";
import { cannotSave, type Wish } from "./candidates.js";

type List = readonly unknown[];

/**
 * A wish for a list, less what it merely keeps of the layers above `rank`: the items that they
 * append, or what they patch into items. A list that one of them replaces is the program's as a whole.
 */
export function withoutAdditions(
  loader: Loader,
  wish: Wish,
  layers: readonly Layer[],
  rank: number,
): Wish {
  const { node } = wish;
  const rawValuesIn = (some: readonly Layer[]): RawValue[] =>
    some.flatMap(({ rawValues }) => rawValues.at(node) ?? []);
  const higher = rawValuesIn(layers.slice(rank + 1));
  if (node.shape !== "list" || !higher.length || !wish.value) return wish;

  const checker = Checker.lenient(loader);
  const knownInputs = (): Wish["knownInputs"] => [...(wish.knownInputs ?? []), checker.inputs];
  const itemsOf = (value: unknown): List => {
    const style = { byName: true, input: true, reveal: true, knownInputs: knownInputs() };
    return (write(node.field, value, style) ?? []) as List;
  };
  const rawValueOf = (items: List): RawValue => standalone(items, node.path, INPUT);
  const load = (...rawValues: RawValue[]): List => {
    const part = rawValues.reduce<Merged | undefined>(
      (lower, at) => checker.read(node.field, at, lower),
      undefined,
    );
    return part ? itemsOf(checker.finish(node.field, part, node)) : [];
  };

  const wanted = itemsOf(wish.value);
  let items: List | undefined;
  if (higher.every(({ raw, readOptions }) => readOptions.text && isRecord(raw))) {
    // After `unset`, the writable layer's value is gone.
    const lower = rawValuesIn(layers.slice(0, wish.action === "replace" ? rank : rank + 1));
    items = withoutPatches(wanted, load(...lower), load(...lower, ...higher));
    if (!items || !equal(load(rawValueOf(items), ...higher), load(rawValueOf(wanted), ...higher))) {
      const reason = `${higher[0]?.readOptions.source} sets items by their index, and this change would move them or copy them. Make it there`;
      throw cannotSave(node, layers[rank] as Layer, reason);
    }
  } else {
    const appended = load(...higher);
    // Layers that append give more when they are read twice, however `combine` comes to do that.
    if (equal(appended, load(...higher, ...higher))) return wish;
    items = appended.reduce(withoutOne, wanted);
  }
  return {
    ...wish,
    value: checker.accept(node.field, rawValueOf(items)),
    knownInputs: knownInputs(),
  };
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
