import { frozenDate } from "../../data/frozen.js";
import { isRecord, MAX_DEPTH, mapValues, own } from "../../data/plain.js";
import { isDate } from "../../issues/realms.js";
import type { Checker } from "../checker.js";
import { type Definition, define, definitionOf, REPORTED } from "../definition.js";
import { pathOf, type RawValue, typedText, within } from "../raw-value.js";
import type { Builder, FieldOptions } from "../types.js";
import { reuseData } from "./parsed.js";

/** Ends a copy at once: circular data would otherwise branch at every level. */
class TooDeep {}

function copy(at: RawValue, depth: number): unknown {
  const { raw } = at;
  if (depth > MAX_DEPTH) throw new TooDeep();
  const member = (value: unknown, key: string | number): unknown =>
    copy(within(at, undefined, String(key), value), depth + 1);
  if (Array.isArray(raw)) return Object.freeze(raw.map(member));
  if (isRecord(raw)) return Object.freeze(mapValues(raw, member));
  if (isDate(raw)) return frozenDate(raw);
  const rounded = Number.isInteger(raw) && !Number.isSafeInteger(raw) && typedText(at);
  return rounded && /^-?\d+$/.test(rounded) ? BigInt(rounded) : raw;
}

/** A frozen copy of whatever a raw value holds, merged over `lower`: tables by key, lists appended. */
export function dataAt(at: RawValue, checker: Checker, lower?: unknown): unknown {
  try {
    return merge(lower, copy(at, 0));
  } catch (error) {
    if (!(error instanceof TooDeep)) throw error;
    const message = `${pathOf(at)} nests more than ${MAX_DEPTH} deep, or contains itself.`;
    checker.report("limit", at, message);
    return REPORTED;
  }
}

function merge(lower: unknown, higher: unknown): unknown {
  if (Array.isArray(lower) && Array.isArray(higher)) return Object.freeze([...lower, ...higher]);
  if (!isRecord(lower) || !isRecord(higher)) return higher;
  const merged = mapValues(higher, (value, key) => merge(own(lower, key), value));
  return Object.freeze({ ...lower, ...merged });
}

/** Whatever plain data the source holds, unchecked. Integers past 2^53 are `bigint`. */
export const unknown: Builder<unknown> = (options) =>
  define(options, () => ({
    name: "any",
    expects: "any data",
    shape: "any",
    read: (at, checker, lower) => dataAt(at, checker, lower?.data),
    structureOf(value, self) {
      const form = Array.isArray(value) ? "list" : isRecord(value) && "map";
      return form ? { form, item: self } : undefined;
    },
    reuse: reuseData,
    schema: () => ({}),
  }));

/** The field for the plain data that a parser is given. */
export function inputField({ combine }: FieldOptions): Definition {
  return definitionOf(unknown(combine === "merge" ? { combine } : {}), "The input");
}
