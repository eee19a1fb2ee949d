import type { Definition } from "../schema/definition.js";
import { fieldAt, itemsOf, madeAlike, type Parts, partAt, partsOf } from "../schema/parts.js";
import { type Change, creates } from "./change.js";

// What a change to an entry means for one part of it.

/** A part, as a change has left it. */
interface Located {
  /** The change at the part, or the one that replaced something around it. */
  readonly change: Change | undefined;
  /** The keys that led to it before. In a list they may be others, and -1 for a new item. */
  readonly keys: readonly string[];
}

/** Finds the part at some keys of a changed value. */
export function locate(change: Change | undefined, keys: readonly string[]): Located {
  const [key, ...rest] = keys;
  if (key === undefined || !change?.parts) return { change, keys };
  const inner = locate(change.parts.get(key), rest);
  return { change: inner.change, keys: [`${change.places?.[+key] ?? key}`, ...inner.keys] };
}

/** A change that also takes one part out of the writable source, whatever its value. */
export function withUnset(
  field: Definition,
  change: Change,
  [key, ...rest]: readonly string[],
): Change {
  const { from, value } = change;
  if (key === undefined) return { from, value, unset: true };
  const now = partsOf(field, value) as Parts;
  const places = change.places ?? (Array.isArray(now.values) ? [...now.values.keys()] : undefined);
  const inner = change.parts?.get(key) ?? {
    from: partAt(partsOf(field, from), places?.[+key] ?? key),
    value: partAt(now, key),
  };
  const parts = new Map(change.parts).set(key, withUnset(fieldAt(now, key), inner, rest));
  return { ...change, parts, ...(places && { places }) };
}

/** The keys of each part that a change unsets. */
export function unsetParts(change: Change | undefined): string[][] {
  if (change?.unset) return [[]];
  return [...(change?.parts ?? [])].flatMap(([key, part]) =>
    unsetParts(part).map((keys) => [key, ...keys]),
  );
}

/** A change whose unset parts are as in `others`, which is the value without the writable source. */
export function withUnsetFrom(field: Definition, change: Change, others: unknown): Change {
  if (change.unset) return { ...change, value: others };
  const [mine, theirs] = [partsOf(field, change.value), partsOf(field, others)];
  // An index does not name the same item in another source.
  if (!change.parts || !mine || mine.form === "list" || !madeAlike(theirs, mine)) return change;
  const parts = new Map<string, Change>();
  for (const [key, part] of change.parts) {
    parts.set(key, withUnsetFrom(fieldAt(mine, key), part, partAt(theirs, key)));
  }
  return { ...change, parts };
}

/** The keys of a table that a change edits, but that `given` has lost or has as another variant. */
export function lostTable(field: Definition, change: Change, given: unknown): string[] | undefined {
  const mine = change.parts && partsOf(field, change.value);
  if (!mine || creates(field, change)) return;
  const theirs = partsOf(field, given);
  if (mine.form === "table" && !madeAlike(theirs, mine)) return [];
  for (const [key, part] of change.parts ?? []) {
    const under = change.places ? itemsOf(theirs)[change.places[+key] ?? -1] : partAt(theirs, key);
    const keys = lostTable(fieldAt(mine, key), part, under);
    if (keys) return [key, ...keys];
  }
  return undefined;
}
