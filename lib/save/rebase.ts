import { type Data, put } from "../data/plain.js";
import type { Definition } from "../schema/definition.js";
import { ABSENT, fieldAt, itemsOf, madeAlike, partAt, partsOf } from "../schema/parts.js";
import { type Change, creates } from "./change.js";
import { findItems, mergeItems } from "./lists.js";

// Between a write and its save, the sources move on. This keeps a change in step with them.

/**
 * The same change, made to what the sources give now. A table or item that others have removed,
 * or have added too, stays as the program had it, and is a conflict when it is saved.
 */
export function rebase(field: Definition, change: Change, now: unknown): Change {
  const mine = change.parts && partsOf(field, change.value);
  if (!mine) return { ...change, from: now };
  const given = partsOf(field, now);
  const theirs = madeAlike(given, mine) ? given : undefined;
  const isNew = creates(field, change);
  if (!theirs && isNew) return { ...change, from: now, rival: undefined };
  if (mine.form === "table" && isNew) return { ...change, rival: now };
  if (mine.form === "table" && !theirs) return change;

  const parts = new Map<string, Change>();
  const { assemble } = theirs ?? mine;
  if (mine.form === "list") {
    const item = fieldAt(mine, "0");
    const items = itemsOf(theirs);
    const merged = mergeItems(item, itemsOf(partsOf(field, change.from)), change, items);
    const values = merged.map(({ place, change: edit }, index) => {
      const part = edit && place >= 0 ? rebase(item, edit, items[place]) : edit;
      if (part) parts.set(`${index}`, part);
      return part ? part.value : items[place];
    });
    const places = merged.map(({ place }) => place);
    return { ...change, from: now, value: assemble(values), parts, places };
  }

  const values: Data = { ...theirs?.values };
  for (const [key, edit] of change.parts ?? []) {
    const part = rebase(fieldAt(mine, key), edit, partAt(theirs, key));
    parts.set(key, part);
    if (part.value === ABSENT) delete values[key];
    else put(values, key, part.value);
  }
  return { ...change, from: now, value: assemble(values), parts };
}

/** A change less the values that `later` sets too, or nothing if none is left. */
export function withoutOvertaken(
  field: Definition,
  change: Change,
  later: Change | undefined,
): Change | undefined {
  const mine = partsOf(field, change.value);
  if (!later || !mine) return later ? undefined : change;
  const theirs = partsOf(field, later.value);
  if (!madeAlike(theirs, mine)) return change;

  let laterAt = (key: string): Change | undefined => later.parts?.get(key);
  if (mine.form === "list") {
    const [before, now] = [partsOf(field, change.from), theirs].map(itemsOf);
    const found = findItems(fieldAt(mine, "0"), before ?? [], now ?? []);
    laterAt = (key) => later.parts?.get(`${found[change.places?.[+key] ?? -1]}`);
  }
  const parts = [...(change.parts ?? [])].flatMap(([key, part]): [string, Change][] => {
    const rest = withoutOvertaken(fieldAt(mine, key), part, laterAt(key));
    return rest ? [[key, rest]] : [];
  });
  return { ...change, parts: new Map(parts) };
}
