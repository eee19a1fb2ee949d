import { frozenDate } from "../../data/frozen.js";
import { type Data, isRecord, MAX_DEPTH, mapValues, own, put } from "../../data/plain.js";
import { isDate } from "../../issues/realms.js";
import { HIDDEN } from "../../issues/wording.js";
import { hasFlatKeys, lowerKeysOf } from "../capitals.js";
import { define } from "../define.js";
import { type Definition, definitionOf, type FieldChecker, REPORTED } from "../definition.js";
import { allowMapAndSet } from "../drafts.js";
import { pathOf, type RawValue, typedText, within } from "../raw-value.js";
import type { Builder, FieldOptions } from "../types.js";
import { reuseData } from "./parsed.js";

/** Ends a copy at once: circular data would otherwise branch at every level. */
class TooDeep {}

function copy(at: RawValue, checker: FieldChecker, depth = 0): unknown {
  const { raw } = at;
  if (depth > MAX_DEPTH) throw new TooDeep();
  checker.step(at, Array.isArray(raw) ? raw.length * 8 : 0);
  const member = (value: unknown, key: string | number): unknown =>
    copy(within(at, undefined, String(key), value), checker, depth + 1);
  if (Array.isArray(raw)) return Object.freeze(raw.map(member));
  if (isRecord(raw)) return Object.freeze(mapValues(raw, member));
  if (isDate(raw)) return frozenDate(raw);
  if (raw instanceof Map || raw instanceof Set) allowMapAndSet();
  const rounded = Number.isInteger(raw) && !Number.isSafeInteger(raw) && typedText(at);
  return rounded && /^-?\d+$/.test(rounded) ? BigInt(rounded) : raw;
}

/** A frozen copy of whatever a raw value holds, merged over `lower`: tables by key, lists appended. */
export function dataAt(at: RawValue, checker: FieldChecker, lower?: unknown): unknown {
  try {
    const data = copy(at, checker);
    return hasFlatKeys(at) ? patch(lower, data, at, checker) : merge(lower, data);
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

/** Merges the parts that variables name: a key may be in capitals, and a number is a list's index. */
function patch(lower: unknown, parts: unknown, at: RawValue, checker: FieldChecker): unknown {
  if (!isRecord(parts)) return merge(lower, parts);
  const below = (Array.isArray(lower) ? [...lower] : { ...(isRecord(lower) && lower) }) as Data;
  const meant = lowerKeysOf(parts, Object.keys(below));
  for (const [spelling, part] of Object.entries(parts)) {
    checker.step(at);
    const key = meant.get(spelling) ?? spelling;
    const inner = within(at, at.readOptions.conceal ? HIDDEN : key, spelling);
    if (Array.isArray(below) && !(/^(0|[1-9]\d*)$/.test(key) && +key <= below.length)) {
      checker.reportInvalid(
        inner,
        `this sets an item of a list, so it needs an index up to ${below.length}`,
      );
    } else put(below, key, patch(own(below, key), part, inner, checker));
  }
  return Object.freeze(below);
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
    dataAt,
    reuse: reuseData,
    schema: () => ({}),
  }));

/** The field for the plain data that a parser is given. */
export function inputField({ combine }: FieldOptions): Definition {
  return definitionOf(unknown(combine === "merge" ? { combine } : {}), "The input");
}
