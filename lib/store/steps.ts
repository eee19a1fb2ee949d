import { type Data, isRecord, own, put } from "../data/plain.js";
import { DeclarationError } from "../issues/config-error.js";
import { sharedSymbol } from "../issues/copies.js";
import { advise } from "../issues/wording.js";
import type { Definition, FieldValue } from "../schema/definition.js";
import { ABSENT, fieldAt, partsOf } from "../schema/parts.js";
import { Secret } from "../schema/secret.js";
import type { Cell } from "./cell.js";
import type { State } from "./state.js";

/** The method that gives what is behind an entry or store, also to another copy of this package. */
export const OPEN: unique symbol = /* @__PURE__ */ sharedSymbol("open") as never;

/** The keys and indexes that lead from an entry to one of its parts. */
export type Steps = readonly (string | number)[];

/** An entry of a store or, with steps, a part of one. */
export interface Target {
  readonly state: State;
  readonly cell: Cell;
  readonly steps: Steps;
}

/** The dotted path of an entry or part. */
export function pathTo({ cell, steps }: Target): string {
  return [cell.node.path, ...steps].join(".");
}

/** The part of a value at some steps, or `undefined`. */
export function pick(value: unknown, steps: Steps): unknown {
  return steps.reduce(own, value);
}

/** Follows steps for as long as the value has a field for them. `rest` is what is left. */
export function descend(
  field: Definition,
  value: unknown,
  steps: Steps,
): FieldValue & { readonly rest: Steps } {
  const [key, ...rest] = steps;
  const parts = key === undefined || value instanceof Secret ? undefined : partsOf(field, value);
  const inner = parts && fieldAt(parts, `${key}`);
  return inner ? descend(inner, own(value, key as string), rest) : { field, value, rest: steps };
}

/** A copy of a value with another part at some steps. `ABSENT` takes the part out. */
export function replaced(value: unknown, steps: Steps, part: unknown): unknown {
  const [key, ...rest] = steps;
  if (key === undefined) return part;
  const next = replaced(own(value, key), rest, part);
  if (value instanceof Secret) refuseSecret("This");
  const hasPlace = Array.isArray(value) ? /^\d+$/.test(`${key}`) : isRecord(value);
  if (!hasPlace && value && typeof value === "object") {
    throw new DeclarationError(
      `${key} cannot be set alone: it is not a key of plain data or an index of a list. Set the value around it.`,
    );
  }
  if (Array.isArray(value) || (value === undefined && typeof key === "number")) {
    const items: unknown[] = value ?? [];
    if (next === ABSENT) return items.toSpliced(+key, 1);
    return items.toSpliced(+key, 1, next);
  }
  const record: Data = isRecord(value) ? { ...value } : {};
  if (next === ABSENT) delete record[key];
  else put(record, `${key}`, next);
  return record;
}

/** Refuses to reach into a secret. */
export function refuseSecret(path: string): never {
  throw new DeclarationError(
    `${path} is a secret, which has no parts to follow or set.${advise(" Use all of it, and reveal().")}`,
  );
}
