import { type Data, isRecord, MAX_DEPTH, own, put } from "../data/plain.js";
import { canonical } from "../issues/suggest.js";
import type { Definition, KeyTree, Members } from "./definition.js";
import { nodeFor } from "./key-tree.js";
import { type RawValue, reread, stepsTo } from "./raw-value.js";

// A key such as "editor.tabSize" is moved into nested tables, and is then read like any other.

/** What says which keys some data may have: a field, or the keys of a table. */
export type Scope = Definition | KeyTree;

/** A record with its dotted keys moved into nested tables. */
export interface Nested {
  readonly data: Data;
  /** The keys of each moved value in the record, by its path in `data` as JSON. */
  readonly moved: ReadonlyMap<string, readonly string[]>;
}

/** The field that optionals, secrets and custom types are wrapped around. */
export function unwrapped(field: Definition): Definition {
  return field.kind.inner ? unwrapped(field.kind.inner) : field;
}

/** The members of a table or union. Other data has keys of the user's choosing, or none. */
export function membersIn(scope: Scope): KeyTree | Members | undefined {
  if (scope instanceof Map) return scope;
  const { keys, members } = unwrapped(scope).kind;
  return keys?.tree ?? members;
}

/** What a key leads to, or a list's index. */
export function scopeAt(scope: Scope, key: string): Scope | undefined {
  const members = membersIn(scope);
  if (members instanceof Map) {
    const node = nodeFor(members, key);
    return node?.inner ?? node?.field;
  }
  const { item, shape } = unwrapped(scope as Definition).kind;
  if (!members) return shape === "any" ? scope : item;
  const fits = (other: unknown): boolean => canonical(`${other}`) === canonical(key);
  return Object.entries(members).find(([name, { options }]) =>
    [options.key ?? name, ...(options.aliases ?? [])].some(fits),
  )?.[1];
}

/** The keys that a dotted key stands for, if it is no key itself and they lead to a setting. */
export function splitKey(scope: Scope, key: string): string[] | undefined {
  if (!key.includes(".") || scopeAt(scope, key)) return;
  const words = key.split(".", MAX_DEPTH);
  return words.length < MAX_DEPTH && words.every(Boolean) ? follow(scope, words) : undefined;
}

/** A key may have dots of its own, so each takes the fewest words that let the rest be followed. */
function follow(scope: Scope, words: readonly string[]): string[] | undefined {
  if (!words.length) return [];
  if (!(scope instanceof Map) && scope.kind.shape === "list") return;
  for (let count = 1; count <= words.length; count++) {
    const key = words.slice(0, count).join(".");
    const inner = scopeAt(scope, key);
    const rest = inner && follow(inner, words.slice(count));
    if (rest) return [key, ...rest];
  }
  return undefined;
}

/** Moves the dotted keys of a table's record. One whose place is taken stays where it is. */
export function nest(record: Data, scope: Scope): Nested | undefined {
  const dotted = Object.keys(record).flatMap((key) => {
    const path = record[key] !== undefined && splitKey(scope, key);
    return path ? [{ key, path }] : [];
  });
  if (!dotted.length) return;
  const data = { ...record };
  const moved = new Map<string, readonly string[]>();
  const copies = new Set<unknown>();

  function place(keys: readonly string[], value: unknown, from: readonly string[]): boolean {
    const path: string[] = [];
    let table = data;
    let inner: Scope | undefined = scope;
    for (const typed of keys.slice(0, -1)) {
      const key = spellingIn(table, typed, inner);
      const old = own(table, key) ?? {};
      if (!isRecord(old)) return false;
      const copy = copies.has(old) ? old : { ...old };
      copies.add(copy);
      put<unknown>(table, key, copy);
      path.push(key);
      table = copy;
      inner &&= scopeAt(inner, key);
    }
    const last = keys.at(-1) as string;
    const key = isRecord(value) ? spellingIn(table, last, inner) : last;
    path.push(key);
    if (own(table, key) !== undefined) {
      if (!isRecord(value) || !isRecord(table[key])) return false;
      return Object.keys(value).every((part) =>
        place([...path, part], value[part], [...from, part]),
      );
    }
    put(table, key, value);
    moved.set(JSON.stringify(path), from);
    return true;
  }

  for (const { key, path } of dotted) if (place(path, record[key], [key])) delete data[key];
  return { data, moved };
}

/** The key that a record has for a member already, so that one table is not made twice. */
function spellingIn(record: Data, key: string, scope: Scope | undefined): string {
  if (Object.hasOwn(record, key) || !scope || !membersIn(scope)) return key;
  const isSame = (other: string): boolean =>
    isRecord(record[other]) &&
    canonical(other) === canonical(key) &&
    scopeAt(scope, other) === scopeAt(scope, key);
  return Object.keys(record).find(isSame) ?? key;
}

/** The keys in the record of what is at a path in the nested data, if that was moved. */
export function movedFrom({ moved }: Nested, path: readonly string[]): string[] | undefined {
  for (let length = path.length; length > 1; length--) {
    const from = moved.get(JSON.stringify(path.slice(0, length)));
    if (from) return [...from, ...path.slice(length)];
  }
  return undefined;
}

/** A table's raw value with its dotted keys nested, if it has any. Each keeps its line. */
export function withNestedKeys(at: RawValue, scope: Scope): RawValue | undefined {
  const { byName, locate } = at.readOptions;
  const nested = !byName && isRecord(at.raw) && nest(at.raw, scope);
  if (!nested) return;
  const outer = stepsTo(at, "key");
  return reread(at, nested.data, {
    locate(path) {
      const from = movedFrom(nested, path.slice(outer.length));
      return locate?.(from ? [...outer, ...from] : path);
    },
  });
}
