import { DeclarationError } from "../../issues/config-error.js";
import { checkOptions } from "../../issues/options.js";
import { fieldOfKind } from "../define.js";
import type { Definition, Kind } from "../definition.js";
import { FIELD_OPTIONS } from "../options.js";
import { Secret } from "../secret.js";
import type { FieldOptions } from "../types.js";

/** What a field that wraps another has in common with it. */
export function likeInner(inner: Definition): Omit<Kind, "read"> {
  const { name, expects, shape, members, item, choices, conceal, secret, optional } = inner.kind;
  const shared = { name, expects, shape, members, item, choices, conceal, secret, optional };
  const { alternatives } = inner.kind;
  // The lower sources' value is always passed down, so that the inner field decides how to combine.
  return { ...shared, alternatives, inner, merges: true, fillsItself: true };
}

/**
 * Declares a field around another. Options mean the same on either of the two.
 * `configure` passes on those that the inner field acts on.
 */
export function defineWrapper(
  wrapped: Definition,
  own: FieldOptions = {},
  kindFor: (inner: Definition) => Kind,
  configure = (field: Definition, options: FieldOptions): Definition => field.with(options),
): never {
  checkOptions(own, FIELD_OPTIONS);
  if (wrapped.options.onChange && wrapped.kind.shape !== "table") {
    throw new DeclarationError(
      "onChange gets the value of the t.optional or t.secret around its field, so move it there.",
    );
  }
  // The rule, the way of combining and its kind's own options stay with the inner field.
  const { validate: _validate, combine: _combine, ...rest } = wrapped.options;
  const hoisted = Object.fromEntries(
    Object.entries(rest).filter(([option]) => option in FIELD_OPTIONS),
  );
  const { env, flag, file, combine } = own;
  const defaults = own.default instanceof Secret ? own.default.reveal() : own.default;
  const inner = configure(wrapped, {
    ...(env !== undefined && { env }),
    ...(flag !== undefined && { flag }),
    ...(file !== undefined && { file }),
    ...(combine === "merge" && { combine }),
    ...("coerce" in own && { coerce: own.coerce }),
    // A source that gives part of a table keeps the defaults of the rest.
    ...(wrapped.kind.shape === "table" && defaults != null && { default: defaults }),
  });
  return fieldOfKind(kindFor(inner), { ...hoisted, ...own }, (changed) =>
    defineWrapper(
      "default" in changed && wrapped.kind.shape === "table" ? inner : wrapped,
      changed,
      kindFor,
      configure,
    ),
  ) as never;
}
