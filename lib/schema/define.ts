import { checkOptions, type OptionRules } from "../issues/options.js";
import { copyInput } from "./copy-input.js";
import { checkNoFallbackIn } from "./deferred.js";
import { Definition, type Kind } from "./definition.js";
import { FIELD_OPTIONS } from "./options.js";
import type { FieldOptions } from "./types.js";

/** Declares a field whose kind follows from its options. The caller gives it its public type. */
export function define<Extra = unknown>(
  options: object | undefined,
  kindFor: (options: FieldOptions & Extra) => Kind,
  extra: OptionRules = {},
): never {
  checkOptions(options, FIELD_OPTIONS, extra);
  const own = { ...options } as FieldOptions & Extra;
  return fieldOfKind(kindFor(own), own, (changed) => define(changed, kindFor, extra)) as never;
}

/** A field with its own copy of its default. `rebuild` declares it again with other options. */
export function fieldOfKind(
  kind: Kind,
  options: FieldOptions,
  rebuild: (options: FieldOptions) => Definition,
): Definition {
  checkNoFallbackIn(kind);
  const given = options.default;
  const own = typeof given === "object" ? { ...options, default: copyInput(kind, given) } : options;
  return new Definition(kind, own, rebuild);
}
