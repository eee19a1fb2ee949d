import { editsBetween } from "./edits.js";
import { equal } from "./plain.js";

/** Up to this length, an item that moved is looked for anywhere in the old list. */
const SEARCHED_LENGTH = 200;

/** The places of the old list in which to look for the item at `index`, from the likeliest. */
export function placesFor(
  old: readonly unknown[],
  items: readonly unknown[],
  index: number,
): number[] {
  const nearby = [index, index + old.length - items.length].filter((place) => place in old);
  return old.length > SEARCHED_LENGTH ? nearby : [...nearby, ...old.keys()];
}

/**
 * For each item, its place in the old list, or -1 if it is new. One that has no equal there is
 * taken for an edit of the most alike item that is gone from behind the same neighbour.
 */
export function pairUp(old: readonly unknown[], items: readonly unknown[], same = equal): number[] {
  const free = new Set(old.keys());
  const places = items.map((item, index) => {
    const fits = (place: number): boolean => free.has(place) && same(old[place], item);
    const place = placesFor(old, items, index).find(fits) ?? -1;
    free.delete(place);
    return place;
  });

  // For each item of either list, the old place of the last kept one up to it.
  const anchors = (kept: number[], last = -1): number[] =>
    kept.map((place) => {
      if (place >= 0) last = place;
      return last;
    });
  const before = anchors(old.map((_, place) => (free.has(place) ? -1 : place)));
  const after = anchors(places);
  const guesses = items.flatMap((item, index) =>
    (places[index] === -1 ? placesFor(old, items, index) : [])
      .filter((place) => free.has(place) && before[place] === after[index])
      .map((place) => ({ index, place, distance: editsBetween(old[place], item).length })),
  );
  for (const { index, place } of guesses.sort((a, b) => a.distance - b.distance)) {
    if (places[index] === -1 && free.delete(place)) places[index] = place;
  }
  return places;
}
