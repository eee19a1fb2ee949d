import { definitionOf, REPORTED } from "../definition.js";
import type { Merged, RawValue } from "../raw-value.js";
import type { Field, FieldOptions, Infer, Input, Typed } from "../types.js";
import { reuse, write } from "../values.js";
import { defineWrapper, likeInner } from "./wrapper.js";

/** A value that may be `undefined`. `null` in a higher source clears it. */
export function optional<Inner extends Typed>(
  field: Inner,
  options?: FieldOptions<Infer<Inner> | undefined, Input<Inner> | null | undefined>,
): Field<Infer<Inner> | undefined, Input<Inner> | null | undefined, true> {
  const wrapped = definitionOf(field, "The argument of t.optional");
  return defineWrapper(wrapped, options as FieldOptions, (inner) => {
    const { shape, choices } = inner.kind;
    // Text has no null, so the word stands for it wherever it cannot be a value.
    const clears = ({ raw, readOptions }: RawValue): boolean =>
      raw == null ||
      (raw === "null" && !!readOptions.text && shape !== "string" && !choices?.includes(raw));
    return {
      ...likeInner(inner),
      optional: true,
      read: (at, checker, lower) =>
        clears(at)
          ? null
          : (checker.read(inner, at, (lower?.data as Merged | null) ?? undefined) ?? REPORTED),
      finish: (part: Merged | null | undefined, at, checker) =>
        part ? checker.finish(inner, part, at) : undefined,
      write: (value, style, existing) => write(inner, value, style, existing),
      reuse: (previous, next) => reuse(inner, previous, next),
      schema: (of) => ({ anyOf: [of(inner), { type: "null" }] }),
    };
  });
}
