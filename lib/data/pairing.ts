import { editsBetween } from "./edits.js";
import { equal } from "./plain.js";

type List = readonly unknown[];

/** Up to this length, an item that moved is looked for anywhere in the old list. */
const SEARCHED_LENGTH = 200;

/** Where the item at `index` was if little has changed, from the likeliest place. */
function placesNear(old: List, items: List, index: number): number[] {
  const shifts = [0, old.length - items.length, 1, -1, 2, -2, 3, -3, 4, -4];
  return shifts.map((shift) => index + shift).filter((place) => place in old);
}

/** The places of the old list in which to look for the item at `index`. */
export function placesFor(old: List, items: List, index: number): number[] {
  return [...placesNear(old, items, index), ...(old.length > SEARCHED_LENGTH ? [] : old.keys())];
}

/** For each place, the last one up to it that is not -1. */
function lastKept(places: readonly number[]): number[] {
  let last = -1;
  return places.map((place) => {
    if (place >= 0) last = place;
    return last;
  });
}

/**
 * For each item, its place in the old list, or -1 if it is new. One that has no equal there is
 * taken for an edit of the most alike item that is gone from its place or from behind its neighbour.
 */
export function pairUp(old: List, items: List, same = equal): number[] {
  const free = new Set(old.keys());
  const places = items.map((item, index) => {
    const fits = (place: number): boolean => free.has(place) && same(old[place], item);
    const place = placesFor(old, items, index).find(fits) ?? -1;
    free.delete(place);
    return place;
  });

  const oldNeighbours = lastKept(old.map((_, place) => (free.has(place) ? -1 : place)));
  const neighbours = lastKept(places);
  const guesses = items.flatMap((item, index) =>
    (places[index] === -1 ? placesNear(old, items, index) : [])
      .filter((place) => place === index || oldNeighbours[place] === neighbours[index])
      .map((place) => ({ index, place, distance: editsBetween(old[place], item).length })),
  );
  for (const { index, place } of guesses.sort((a, b) => a.distance - b.distance)) {
    if (places[index] === -1 && free.delete(place)) places[index] = place;
  }
  return places;
}
