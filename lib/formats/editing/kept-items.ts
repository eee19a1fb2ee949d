import { knownPlaces, matchItems } from "../../data/match-items.js";

/**
 * For each item of `after`, the place of the item of `before` whose text it keeps, or -1. Text
 * cannot move, so of the items that changed order, as few as can be are written anew.
 */
export function keptItems(before: readonly unknown[], after: readonly unknown[]): number[] {
  const places = knownPlaces.get(after) ?? matchItems(before, after, { edited: "guess" });

  // The longest run of rising places. `ends[n]` is the best last item for a run of n + 1.
  const ends: number[] = [];
  const previous: (number | undefined)[] = [];
  places.forEach((place, index) => {
    if (place < 0) return;
    let [low, high] = [0, ends.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((places[ends[middle] as number] as number) < place) low = middle + 1;
      else high = middle;
    }
    previous[index] = ends[low - 1];
    ends[low] = index;
  });

  const kept = places.map(() => -1);
  for (let index = ends.at(-1); index !== undefined; index = previous[index]) {
    kept[index] = places[index] as number;
  }
  return kept;
}
