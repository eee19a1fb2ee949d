import type { Edit } from "../../data/edits.js";
import { knownPlaces } from "../../data/match-items.js";
import { equal, isRecord, mapValues, own, valueAt } from "../../data/plain.js";
import { ConfigError } from "../../issues/config-error.js";
import { splitList } from "../../schema/fields/list.js";
import type { Expansion } from "../../sources/references.js";

/**
 * Turns edits of the expanded data into edits of the data as it is `typed`: what stays has its
 * references back, and new text is escaped. Dotenv needs no escapes, as it puts a `$` in single quotes.
 */
export function keepReferences(
  edits: readonly Edit[],
  typed: unknown,
  { data, found }: Expansion,
  escapes: boolean,
): readonly Edit[] {
  /** `from` leads to the value that this one takes the place of, if any. */
  function restore(value: unknown, from: readonly string[] | undefined): unknown {
    const old = from && valueAt(data, from);
    if (from && equal(value, old)) return valueAt(typed, from);
    if (typeof value === "string") return escapes ? value.replace(/\$(?=[${])/g, "$$$$") : value;
    if (!Array.isArray(value) && !isRecord(value)) return value;
    if (found?.has(JSON.stringify(from))) checkNoPartKept(old as string, value);
    if (isRecord(value))
      return mapValues(value, (part, key) => restore(part, from && [...from, key]));

    // A lone table is a list of one.
    const olds = Array.isArray(old) ? old : isRecord(old) ? [old] : [];
    const places = knownPlaces.get(value) ?? placesAmong(olds, value);
    const items = value.map((item, index) => {
      const place = places[index] ?? -1;
      return restore(
        item,
        from && place >= 0 ? (olds === old ? [...from, `${place}`] : from) : undefined,
      );
    });
    if (knownPlaces.has(value)) knownPlaces.set(items, places);
    return items;
  }
  return found ? edits.map((edit) => ({ ...edit, value: restore(edit.value, edit.path) })) : edits;
}

/** Where each item was: at an equal one, or else at the one left over that it shares the most with. */
function placesAmong(olds: readonly unknown[], items: readonly unknown[]): number[] {
  const left = new Set(olds.keys());
  const take = (place = -1): number => (left.delete(place) ? place : -1);
  const equalTo = (item: unknown): number | undefined => {
    for (const place of left) if (equal(olds[place], item)) return place;
    return undefined;
  };
  const likest = (item: unknown): number | undefined => {
    const shares = [...left].map((place) => [shared(olds[place], item), place] as const);
    return shares.filter(([count]) => count).sort(([a], [b]) => b - a)[0]?.[1];
  };
  return items
    .map((item) => take(equalTo(item)))
    .map((place, index) => (place < 0 ? take(likest(items[index])) : place));
}

/** How many scalars of `before` are still in `after`: under the same keys, or anywhere in a list. */
function shared(before: unknown, after: unknown): number {
  if (Array.isArray(before) && Array.isArray(after)) {
    return before.filter((item) => after.some((other) => shared(item, other))).length;
  }
  if (!isRecord(before)) return +equal(before, after);
  return Object.keys(before).reduce((sum, key) => sum + shared(before[key], own(after, key)), 0);
}

/** A list or table that one text gives can be replaced, but to edit it is to write out the rest. */
function checkNoPartKept(text: string, value: object): void {
  const old = partsOfText(text);
  if (!shared(Array.isArray(value) ? [old].flat() : old, value)) return;
  const message =
    "It is one text with a reference, and to change a part would write out the others. Change the variable, or set all of it.";
  throw new ConfigError([{ code: "source", message }]);
}

function partsOfText(text: string): unknown {
  for (const json of [text, `[${text}]`]) {
    try {
      return JSON.parse(json);
    } catch {
      // It may be items with no brackets, or with no quotes either.
    }
  }
  return splitList(text);
}
