import { recase } from "../data/key-case.js";
import { type Data, equal, isRecord, mapValues, own, valueAt } from "../data/plain.js";
import { canonical } from "../issues/suggest.js";
import type { Definition } from "./definition.js";
import { keyPaths } from "./keys.js";
import type { WriteOptions } from "./write-options.js";

/** A value as plain data that reads back the same, or `undefined` to leave it out. */
export function write(
  field: Definition,
  value: unknown,
  style: WriteOptions,
  existing?: unknown,
): unknown {
  const { kind, options } = field;
  if (value !== undefined) {
    return kind.write ? kind.write(value as never, style, existing) : value;
  }
  return kind.optional && options.default !== undefined ? null : undefined;
}

/** `next`, with the identity of every part of `previous` that is equal. */
export function reuse({ kind }: Definition, previous: unknown, next: unknown): unknown {
  if (previous === next || previous === undefined || next === undefined) return next;
  if (kind.reuse) return kind.reuse(previous as never, next as never);
  return typeof next === "object" && equal(previous, next) ? previous : next;
}

/** Whether two values of a field are equal. */
export function same(field: Definition, a: unknown, b: unknown): boolean {
  return Object.is(reuse(field, a, b), a) || a === b;
}

/** `reuse` for the members of a record. */
export function reuseRecord(
  previous: Data,
  next: Data,
  fieldOf: (key: string) => Definition | undefined,
): Data {
  let unchanged = Object.keys(previous).length === Object.keys(next).length;
  const result = mapValues(next, (value, key) => {
    const field = fieldOf(key);
    const kept = field ? reuse(field, own(previous, key), value) : value;
    unchanged &&= Object.hasOwn(previous, key) && Object.is(kept, previous[key]);
    return kept;
  });
  return unchanged ? previous : Object.freeze(result);
}

/** The keys that lead to a member: those that `existing` has, or else new ones in the style. */
export function keysFor(
  name: string,
  field: Definition,
  style: WriteOptions,
  existing: unknown,
): string[] {
  const declared = style.byName ? [[name]] : keyPaths(name, field);
  const spelt = declared.map((path) => {
    let node = existing;
    return path.map((key) => {
      const fresh = field.options.key || style.byName ? key : recase(key, style.keyCase);
      const spelling = spellingsIn(node, key, style).at(-1) ?? fresh;
      node = own(node, spelling);
      return spelling;
    });
  });
  return spelt.find((path) => valueAt(existing, path) !== undefined) ?? (spelt[0] as string[]);
}

/** The keys of a record that spell a name. Where a text format has several, the last one counts. */
export function spellingsIn(record: unknown, name: string, { keyIndexes }: WriteOptions): string[] {
  if (!isRecord(record)) return [];
  let index = keyIndexes?.get(record);
  if (!index) {
    index = new Map();
    for (const key of Object.keys(record)) {
      index.set(canonical(key), [...(index.get(canonical(key)) ?? []), key]);
    }
    keyIndexes?.set(record, index);
  }
  return index.get(canonical(name)) ?? [];
}

/** An enum value or tag in a case style. */
export function spellChoice(
  choice: string,
  choices: readonly unknown[],
  style: WriteOptions,
): string {
  // Files with keys in capitals seldom have their values so.
  const isWord = /^[a-z][a-zA-Z\d]*$/.test(choice) && style.keyCase !== "constant";
  if (style.guessed && !isWord) return choice;
  const spelt = recase(choice, style.keyCase);
  return matchChoice(spelt, choices) === choice ? spelt : choice;
}

/** The choice that text names: exactly, or else in another case style if only one fits. */
export function matchChoice<T>(text: string, choices: readonly T[]): T | undefined {
  const exact = choices.find((choice) => String(choice) === text);
  if (exact !== undefined) return exact;
  // Only words have a case style: 1-1 is not a way to write 11.
  const form = /\p{L}/u.test(text) ? canonical : String;
  const wanted = form(text.trim());
  const near = choices.filter((choice) => form(String(choice)) === wanted);
  return near.length === 1 ? near[0] : undefined;
}
