import { type Data, own } from "../data/plain.js";
import type { Definition, ParserInput, Structure } from "./definition.js";
import type { ParsedInputs } from "./parsed-inputs.js";
import { type Secret, secretLike } from "./secret.js";
import type { FieldOptions } from "./types.js";

/** A value taken apart, with the optionals and secrets around it taken off. */
export interface Parts extends Structure {
  /** The parts by key. A list's keys are its indexes. */
  readonly values: Readonly<Data> | readonly unknown[];
  /** The field of a `t.oneOf` that the value belongs to. */
  readonly alternative?: Definition;
  /** Makes a value like this one out of other parts. */
  assemble(values: object): unknown;
}

/** Stands for the value of a key that is not there, since `undefined` is a cleared optional. */
export const ABSENT: unique symbol = /* @__PURE__ */ Symbol.for("setpoint absent");

/** The parts of a value, if it has any. One that the app's own code has parsed has none. */
export function partsOf(field: Definition, value: unknown): Parts | undefined {
  const { inner, seals, structureOf, unparse, alternativeOf } = field.kind;
  if (value === undefined || value === ABSENT || unparse) return;
  if (alternativeOf) {
    const alternative = alternativeOf(value);
    const parts = partsOf(alternative, value);
    return parts && { alternative, ...parts };
  }
  if (!inner) {
    const structure = structureOf?.(value as never, field);
    return structure && { ...structure, values: value as Data, assemble: Object.freeze };
  }
  if (!seals) return partsOf(inner, value);
  const parts = partsOf(inner, (value as Secret).reveal());
  const assemble = (values: object): unknown =>
    secretLike(value as Secret, parts?.assemble(values));
  return parts && { ...parts, assemble };
}

/** Whether two values are made alike: both lists, both maps, or tables of one variant. */
export function madeAlike(a: Parts | undefined, b: Parts): a is Parts {
  return a?.form === b.form && a.members === b.members && a.alternative === b.alternative;
}

/** The field of the part at a key. */
export function fieldAt({ item, members }: Structure, key: string): Definition {
  return item ?? (own(members, key) as Definition);
}

/** The part at a key, or `ABSENT`. */
export function partAt(parts: Parts | undefined, key: string | number): unknown {
  return parts && Object.hasOwn(parts.values, key) ? (parts.values as Data)[key] : ABSENT;
}

/** Whether the app's own code parses a field's values, as in `t.custom` and `t.schema`. */
export function isParsed({ kind }: Definition): boolean {
  return !!kind.unparse || (!!kind.inner && isParsed(kind.inner));
}

/** The `t.custom` or `t.schema` that gave a value, if one did. */
export function parserOf(field: Definition, value: unknown): Definition | undefined {
  const { seals, unparse, alternativeOf } = field.kind;
  if (unparse) return field;
  if (seals) return;
  const inner = (value === undefined ? undefined : alternativeOf?.(value)) ?? field.kind.inner;
  return inner && parserOf(inner, value);
}

/** What a parsed value would be parsed from, or nothing if there is no way back. */
export function unparsed(
  field: Definition,
  value: unknown,
  knownInputs: readonly (ParsedInputs | undefined)[],
): ParserInput | undefined {
  const { seals, unparse, alternativeOf } = field.kind;
  if (value === undefined || value === ABSENT) return;
  if (unparse) return unparse(value as never, knownInputs);
  const inner = alternativeOf?.(value) ?? field.kind.inner;
  return inner && unparsed(inner, seals ? (value as Secret).reveal() : value, knownInputs);
}

/** A field without the optionals and secrets around it. */
export function innermost(field: Definition): Definition {
  return field.kind.inner && !field.kind.unparse ? innermost(field.kind.inner) : field;
}

/** How a higher source's value for a field meets a lower one's. `shape` picks among alternatives. */
export function combineOf(
  { kind, options }: Definition,
  shape = kind.shape,
): NonNullable<FieldOptions["combine"]> {
  const inner = kind.inner ?? kind.alternatives?.find((field) => field.kind.shape === shape);
  return options.combine ?? (inner ? combineOf(inner, shape) : kind.merges ? "merge" : "replace");
}

/** The items of a list, and none for anything else. */
export function itemsOf(parts: Parts | undefined): readonly unknown[] {
  return Array.isArray(parts?.values) ? parts.values : [];
}
