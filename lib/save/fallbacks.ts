import type { Definition } from "../schema/definition.js";
import { ABSENT, fieldAt, partsOf } from "../schema/parts.js";
import { type Change, creates } from "./change.js";

/**
 * A change to what a fallback gave, as a value that is new to the sources.
 * There is none if it keeps a part of what the fallback gave, which is never saved.
 */
export function inPlaceOfFallback(field: Definition, change: Change): Change | undefined {
  if (change.input) {
    const inner = inPlaceOfFallback(change.input.field, change.input.change);
    return inner && { ...change, from: ABSENT, input: { ...change.input, change: inner } };
  }
  const structure = change.parts && partsOf(field, change.value);
  if (!structure || creates(field, change)) return { ...change, from: ABSENT };

  const parts = new Map<string, Change>();
  for (const [key, value] of Object.entries(structure.values)) {
    const edit = change.parts?.get(key);
    const isTag = structure.form === "table" && key === structure.tag;
    if (!edit && value === undefined) continue;
    const part = isTag
      ? { from: ABSENT, value }
      : edit && inPlaceOfFallback(fieldAt(structure, key), edit);
    if (!part) return;
    parts.set(key, part);
  }
  const places = change.places?.map(() => -1);
  return { ...change, from: ABSENT, parts, ...(places && { places }) };
}
