import { applyEdits, type Edit, editsBetween } from "../data/edits.js";
import { matchItems } from "../data/match-items.js";
import { type Data, equal, isRecord, mapValues, valueAt } from "../data/plain.js";
import {
  membersIn,
  movedFrom,
  type Nested,
  nest,
  type Scope,
  scopeAt,
  splitKey,
  unwrapped,
} from "../schema/dotted-keys.js";

// A save plans its edits in nested data. This turns them into edits of the keys that are stored.

/** Stored data as it is read, with its dotted keys nested at every depth. */
export class NestedView {
  readonly data: unknown;
  /**
   * Set on a table that has dotted keys. Those of other programs count, as they show the file's
   * style.
   */
  readonly #nested: Nested | undefined;
  /** The members that have dotted keys somewhere in them. */
  readonly #inner = new Map<string, NestedView>();

  /** `scope` describes what is at `section` in the data. */
  constructor(
    private readonly scope: Scope,
    private readonly stored: unknown,
    private readonly section: readonly string[] = [],
  ) {
    this.data = stored;
    if (!isRecord(stored) && !Array.isArray(stored)) return;
    const [first, ...rest] = section;
    if (first === undefined && isRecord(stored) && membersIn(scope)) {
      const isDotted = (key: string): boolean => /\w\.\w/.test(key) && !scopeAt(scope, key);
      this.#nested = nest(stored, scope);
      if (Object.keys(stored).some(isDotted)) this.#nested ??= { data: stored, moved: new Map() };
    }
    const members = this.#nested?.data ?? (stored as Data);
    for (const key of Object.keys(members)) {
      if (typeof members[key] !== "object") continue;
      const inner = first === undefined ? scopeAt(scope, key) : key === first && scope;
      if (!inner || (first === undefined && inner === scope)) continue;
      const view = new NestedView(inner, members[key], rest);
      if (view.#isDotted) this.#inner.set(key, view);
    }
    if (!this.#isDotted) return;
    const read = (value: unknown, key: string | number): unknown =>
      this.#inner.get(`${key}`)?.data ?? value;
    this.data = Array.isArray(stored) ? stored.map(read) : mapValues(members, read);
  }

  get #isDotted(): boolean {
    return !!this.#nested || this.#inner.size > 0;
  }

  /** The edits to the stored data that make these edits to `data`. */
  toStored(edits: readonly Edit[]): readonly Edit[] {
    if (!this.#isDotted) return edits;
    const stored = this.#store(applyEdits(this.data, edits));
    const after = new NestedView(this.scope, stored, this.section);
    const spellings = edits
      .flatMap((edit) => edit.spellings ?? [])
      .map(({ path, text, like }) => ({
        path: after.#keysTo(path),
        text,
        like: this.#keysTo(like),
      }));
    return editsBetween(this.stored, stored).map((edit, index) =>
      index || !spellings.length ? edit : { ...edit, spellings },
    );
  }

  #keysTo([key, ...rest]: readonly string[]): string[] {
    if (key === undefined) return [];
    const inner = this.#inner.get(key);
    const path = [key, ...(inner ? inner.#keysTo(rest) : rest)];
    return (this.#nested && movedFrom(this.#nested, path)) ?? path;
  }

  /** Nested data, written in the manner of what is stored. */
  #store(data: unknown): unknown {
    const like = (key: string | number, value: unknown): unknown => {
      const model = this.#inner.get(`${key}`);
      return model ? model.#store(value) : value;
    };
    if (Array.isArray(data) && Array.isArray(this.data)) {
      const last = this.data.length - 1;
      return matchItems(this.data, data, { same: equal, unwrap: (item) => item }).map(
        (place, index) => like(place < 0 ? Math.min(index, last) : place, data[index]),
      );
    }
    if (!isRecord(data) || !isRecord(this.stored)) return data;
    const members = mapValues(data, (value, key) => like(key, value));
    if (!this.#nested) return members;
    return applyEdits(this.stored, dottedEdits(this.scope, this.stored, this.#nested, members));
  }
}

/** The edits to one table's record, after which it nests to `after`. */
function dottedEdits(scope: Scope, record: Data, nested: Nested, after: Data): Edit[] {
  /** The stored keys of the values that were moved to somewhere below a path. */
  const movedBelow = (path: readonly string[]): (readonly string[])[] => {
    const start = `${JSON.stringify(path).slice(0, -1)},`;
    return [...nested.moved].filter(([to]) => to.startsWith(start)).map(([, from]) => from);
  };
  const scopeOf = (path: readonly string[]): Scope | undefined =>
    path.reduce<Scope | undefined>((outer, key) => outer && scopeAt(outer, key), scope);
  const isPlainTable = (path: readonly string[]): boolean => {
    const inner = scopeOf(path);
    return inner instanceof Map || (!!inner && !!inner.kind.keys && inner === unwrapped(inner));
  };

  /** A new value goes into a table that is written out, and otherwise gets a dotted key. */
  function add(path: string[], value: unknown): Edit[] {
    const outer = path.slice(0, -1);
    const table = movedFrom(nested, outer) ?? outer;
    const inPlace = { path: [...table, ...path.slice(-1)], value };
    if (outer.length && isRecord(valueAt(record, table))) return [inPlace];
    if (isRecord(value) && Object.keys(value).length && isPlainTable(path)) {
      return Object.keys(value).flatMap((key) => add([...path, key], value[key]));
    }
    const key = path.join(".");
    return [equal(splitKey(scope, key), path) ? { path: [key], value } : inPlace];
  }

  return editsBetween(nested.data, after).flatMap(({ path, value }): Edit[] => {
    const keys = movedFrom(nested, path) ?? path;
    const edits = isRecord(valueAt(nested.data, path))
      ? movedBelow(path).map((from): Edit => ({ path: [...from], value: undefined }))
      : [];
    if (valueAt(record, keys) !== undefined) edits.push({ path: keys, value });
    else if (value !== undefined) edits.push(...add(path, value));

    // A map, an item or an optional table that loses its last key is still there.
    const outer = path.slice(0, -1);
    const isEmptied = value === undefined && outer.length > 0 && equal(valueAt(after, outer), {});
    const isImplied = outer.every((_, depth) => isPlainTable(outer.slice(0, depth + 1)));
    return isEmptied && !isImplied && movedBelow(outer).length
      ? [...edits, ...add(outer, {})]
      : edits;
  });
}
