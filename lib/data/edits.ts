import { type Data, equal, isRecord, own, put } from "./plain.js";

/** One change to a source's data. */
export interface Edit {
  /** The keys that lead to the value, as the source spells them. */
  readonly path: string[];
  /** Plain data to put there, or `undefined` to remove the key. */
  readonly value: unknown;
  /** How the values in it are best written, for a format that has several ways. */
  readonly spellings?: readonly Spelling[];
}

/** The text for one value, such as `0x1F`, in the manner of another. Paths are from the top. */
export interface Spelling {
  readonly path: readonly string[];
  readonly text: string;
  /** Where that other value stands before the edits. */
  readonly like: readonly string[];
}

/** The edits that turn `before` into `after`, key by key. A list is one value. */
export function editsBetween(before: unknown, after: unknown, path: string[] = []): Edit[] {
  if (!isRecord(before) || !isRecord(after)) {
    return equal(before, after) ? [] : [{ path, value: after }];
  }
  return Object.keys({ ...before, ...after }).flatMap((key) =>
    editsBetween(own(before, key), own(after, key), [...path, key]),
  );
}

/** A copy of `data` with the edits made. Missing tables on the way to a value are created. */
export function applyEdits(data: unknown, edits: readonly Edit[]): unknown {
  // Each table is copied once, however many edits pass through it.
  const copies = new Set<unknown>();
  const apply = (node: unknown, edit: Edit, depth: number): unknown => {
    const key = edit.path[depth];
    if (key === undefined) return edit.value;
    if (edit.value === undefined && !isRecord(node)) return node;
    const copy = (copies.has(node) ? node : isRecord(node) ? { ...node } : {}) as Data;
    copies.add(copy);
    const value = apply(own(copy, key), edit, depth + 1);
    if (value === undefined) delete copy[key];
    else put<unknown>(copy, key, value);
    return copy;
  };
  return edits.reduce((result, edit) => apply(result, edit, 0), data);
}
