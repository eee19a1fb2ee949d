import { own } from "../data/plain.js";
import type { Definition } from "../schema/definition.js";
import type { ParsedInputs } from "../schema/parsed-inputs.js";
import {
  ABSENT,
  fieldAt,
  itemsOf,
  madeAlike,
  type Parts,
  partAt,
  partsOf,
  unparsed,
} from "../schema/parts.js";
import { revealed, Secret, secretSources } from "../schema/secret.js";
import { same } from "../schema/values.js";
import { pairItems } from "./lists.js";

// At each write: which parts of a value has the program changed?

/** What the program has done to a value. A part that it left alone is not in here. */
export interface Change {
  /** The value as the sources gave it, or `ABSENT` for a new key or item. */
  readonly from: unknown;
  /** What the program made of it, or `ABSENT` for a key that it removed. */
  readonly value: unknown;
  /** The changes inside a table, map or list, by key or new index. Without them, all of it is new. */
  readonly parts?: ReadonlyMap<string, Change>;
  /** For each item of a list, its place in `from`, or -1 if it is not there. */
  readonly places?: readonly number[];
  /** For a parsed value, the change to what it is parsed from, which is what a source holds. */
  readonly input?: { readonly field: Definition; readonly change: Change } | undefined;
  /** A table that the program set left it out, so `value` is only its default. */
  readonly leftOut?: boolean;
  /** The program has unset this part, so `value` is what the other sources give. */
  readonly unset?: boolean;
  /** The program added a table, and the sources have come to give this one in its place. */
  readonly rival?: unknown;
  /** The value as the program spelt it, such as `~/cache`. */
  readonly text?: string | undefined;
  /** The program has set this very value, so it is saved even if a variable gives the same. */
  readonly chosen?: boolean;
  /** What the program wrote, if it had read that from a store: it may hold another source's data. */
  readonly copyOf?: object | undefined;
}

/** One write to a value. */
export interface Write {
  readonly before: unknown;
  readonly after: unknown;
  /** `after` as the program spelt it, which shows what it left out and what it copied. */
  readonly written: unknown;
  /** The change that gave `before`, to which this write adds. */
  readonly earlier?: Change | undefined;
  /** The inputs of the parsed values in `before` and `after`. */
  readonly inputs: readonly (ParsedInputs | undefined)[];
}

/** As `written`: every part was spelt out, and none was copied. */
export const IN_FULL: unique symbol = /* @__PURE__ */ Symbol();

/** The change that a write leaves, or nothing if the value is now as the sources gave it. */
export function record(field: Definition, write: Write): Change | undefined {
  const { before, after, earlier } = write;
  if (before === after) return earlier;
  if (earlier?.unset) {
    if (isSame(field, before, after)) return earlier;
    const spread = unsetByKey(field, earlier);
    if (spread) return record(field, { ...write, earlier: spread });
  }
  const from = earlier ? earlier.from : before;
  const parts = partsOf(field, after);
  if (!parts) {
    if (isSame(field, before, after)) return earlier;
    const given = earlier?.rival ?? from;
    return isSame(field, given, after) ? undefined : wholeChange(field, write, given);
  }

  // After a detour, such as clearing an optional and setting it again, start over from the sources.
  const continues = earlier?.parts && madeAlike(partsOf(field, before), parts);
  const start = partsOf(field, continues ? before : from);
  const old = madeAlike(start, parts) ? start : undefined;
  const step = { ...write, earlier: continues ? earlier : undefined };
  const inside =
    parts.form === "list" ? recordItems(field, old, parts, step) : recordKeys(old, parts, step);

  const base = partsOf(field, from);
  const { places } = inside;
  const inPlace = !places || (places.length === base?.values.length && places.every(isOwnIndex));
  if (madeAlike(base, parts) && !inside.parts.size && inPlace) return;
  const copyOf = copyIn(write) ?? step.earlier?.copyOf;
  return { from, value: after, ...inside, copyOf, rival: earlier?.rival };
}

/** The change that replaces a value with no parts of its own, even by an equal one. */
export function wholeChange(
  field: Definition,
  write: Write,
  from: unknown,
  chosen = false,
): Change | undefined {
  const text = typeof write.written === "string" ? write.written : undefined;
  const change = { from, value: write.after, text, chosen, copyOf: copyIn(write) };
  try {
    const next = unparsed(field, write.after, write.inputs);
    if (!next) return change;
    const earlier = write.earlier?.input?.change;
    const start = unparsed(field, earlier ? write.before : from, write.inputs);
    const inner = {
      before: start ? start.value : ABSENT,
      after: next.value,
      written: next.written ?? IN_FULL,
      earlier,
      inputs: write.inputs,
    };
    const input = partsOf(next.field, next.value)
      ? record(next.field, inner)
      : wholeChange(next.field, inner, inner.before);
    return input && { ...change, input: { field: next.field, change: input } };
  } catch {
    // The app's own `format` has thrown. That is no reason to refuse a write, and a save will say so.
    return change;
  }
}

/** An unset table or map as one whose keys are each unset, so that some can be written again. */
function unsetByKey(field: Definition, { from, value }: Change): Change | undefined {
  const [old, now] = [partsOf(field, from), partsOf(field, value)];
  if (!now || now.form === "list" || !madeAlike(old, now)) return;
  const parts = new Map<string, Change>();
  for (const key of Object.keys({ ...old?.values, ...now.values })) {
    if (key === now.tag) continue;
    parts.set(key, { from: partAt(old, key), value: partAt(now, key), unset: true });
  }
  return { from, value, parts };
}

type Inside = Pick<Change, "places"> & { readonly parts: Map<string, Change> };

function recordKeys(old: Parts | undefined, now: Parts, write: Write): Inside {
  const parts = new Map<string, Change>();
  const known = write.earlier?.parts;
  const keys = [...Object.keys({ ...old?.values, ...now.values }), ...(known?.keys() ?? [])];
  for (const key of new Set(keys)) {
    const [before, after, earlier] = [partAt(old, key), partAt(now, key), known?.get(key)];
    const field = fieldAt(now, key);
    const written = writtenAt(write.written, key);
    const part = { before, after, written, earlier, inputs: write.inputs };
    const isMember = now.form === "table" && key !== now.tag;
    const blank = before === ABSENT && after === undefined && field.options.default === undefined;
    const change =
      isMember && (written === undefined || blank)
        ? recordLeftOut(field, part)
        : record(field, part);
    if (change) parts.set(key, change);
  }
  return { parts };
}

/** A member that the program gave no value goes back to its default, which is not the program's. */
export function recordLeftOut(field: Definition, write: Write): Change | undefined {
  const { before, after, earlier } = write;
  // To `undefined`, an optional answers not with its default, but by being cleared.
  if (after === undefined && field.options.default != null) return record(field, write);
  if (isSame(field, before, after)) return earlier;
  const from = earlier ? earlier.from : before;
  if (from === ABSENT || isSame(field, from, after)) return;
  return { from, value: after, leftOut: true };
}

function recordItems(field: Definition, old: Parts | undefined, now: Parts, write: Write): Inside {
  const { earlier, written, inputs } = write;
  const item = fieldAt(now, "0");
  const [before, after] = [[...itemsOf(old)], [...itemsOf(now)]];
  const parts = new Map<string, Change>();
  const places = pairItems(item, before, after, revealed(written));
  const known = new Map([...(earlier?.parts ?? [])].map(([key, change]) => [+key, change]));
  const olds = earlier?.places;
  for (let index = 0; index < places.length; index++) {
    const place = places[index] as number;
    const from = place < 0 ? ABSENT : before[place];
    let change = known.get(place);
    if (from !== after[index]) {
      const part = { before: from, after: after[index], earlier: change, inputs };
      change = record(item, { ...part, written: writtenAt(written, index) });
    }
    if (change) parts.set(`${index}`, change);
    if (olds && place >= 0) places[index] = olds[place] as number;
  }

  // An item that was removed and is now put back is still the sources' own.
  const base = earlier && places.includes(-1) ? itemsOf(partsOf(field, earlier.from)) : [];
  const kept = new Set(base.length ? places : []);
  const removed = [...base.keys()].filter((place) => !kept.has(place));
  for (const [key, { from, value }] of removed.length ? parts : []) {
    const at = from === ABSENT ? removed.findIndex((place) => same(item, base[place], value)) : -1;
    if (at < 0) continue;
    [places[+key]] = removed.splice(at, 1) as [number];
    parts.delete(key);
  }
  return { parts, places };
}

/** For each record that `writtenFor` has made, the store's value that the program copied. */
const copies = /* @__PURE__ */ new WeakMap<object, object>();

/** What the program would have had to write to make a change in one go. */
export function writtenFor(field: Definition, change: Change | undefined): unknown {
  if (change?.leftOut) return undefined;
  const parts = change?.parts && partsOf(field, change.value);
  if (!parts) return change?.copyOf ?? change?.text ?? IN_FULL;
  const isNew = parts.form === "table" && creates(field, change);
  const written = Object.keys(parts.values)
    .filter((key) => !isNew || change.parts?.has(key))
    .map((key) => [key, writtenFor(fieldAt(parts, key), change.parts?.get(key))]);
  // The copy itself will not do: it has defaults filled in, and lacks what was written since.
  const spelling = Object.fromEntries(written);
  if (change.copyOf) copies.set(spelling, change.copyOf);
  return spelling;
}

/** Whether a change makes a new table, map or list, rather than editing one of the sources. */
export function creates(field: Definition, { from, value }: Change): boolean {
  const parts = partsOf(field, value);
  return !parts || !madeAlike(partsOf(field, from), parts);
}

/** `same`, where either may be `ABSENT`. */
export function isSame(field: Definition, a: unknown, b: unknown): boolean {
  return a === ABSENT || b === ABSENT ? a === b : same(field, a, b);
}

function isOwnIndex(place: number, index: number): boolean {
  return place === index;
}

function writtenAt(written: unknown, key: string | number): unknown {
  return written === IN_FULL ? written : own(revealed(written), key);
}

/** A store's values are frozen, and those that a program makes seldom are. */
function copyIn({ written }: Write): object | undefined {
  if (written instanceof Secret) return secretSources.get(written)?.length ? written : undefined;
  if (typeof written !== "object" || !written) return;
  return Object.isFrozen(written) ? written : copies.get(written);
}
