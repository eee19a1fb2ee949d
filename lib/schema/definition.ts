import { type Data, isRecord } from "../data/plain.js";
import { DeclarationError } from "../issues/config-error.js";
import { shareClass } from "../issues/copies.js";
import { checkOptions, type OptionRules } from "../issues/options.js";
import { sentence, show } from "../issues/wording.js";
import type { Checker, ParsedInputs } from "./checker.js";
import { copyInput } from "./copy-input.js";
import { checkNoFallbackIn } from "./deferred.js";
import type { KeyIndex } from "./keys.js";
import { FIELD_OPTIONS } from "./options.js";
import type { ParserInput, Structure } from "./parts.js";
import type { Conceal, Merged, RawValue } from "./raw-value.js";
import type { FieldOptions } from "./types.js";
import type { WriteOptions } from "./values.js";

/** The form of a setting's data, which tells a source how to spell it. */
export type Shape = "scalar" | "string" | "boolean" | "list" | "map" | "table" | "any";

/** The members of a table, by name. */
export type Members = Readonly<Record<string, Definition>>;

/** Says why a value is not what its field expects, and what to write instead. */
export class Refusal {
  static {
    shareClass(Refusal, "Refusal");
  }

  constructor(readonly advice: string) {}
}

/** What `read` returns when it has reported the problem in its own words. */
export const REPORTED: unique symbol = /* @__PURE__ */ Symbol.for("setpoint reported");

/** The text that a value is written in place of, or beside. */
export interface OldText {
  /** Empty if there is none. */
  readonly text: string;
  /** It is that of another setting of the same kind, which says less about this one. */
  readonly borrowed: boolean;
  /** The source has no types, only text. */
  readonly allText: boolean;
  /** The folder that the source's relative paths start from. */
  readonly directory: string | undefined;
  /** The new value as the program spelt it, if that was text. */
  readonly written: string | undefined;
}

/** All that is particular to one kind of field. */
export interface Kind {
  /** For help and docs: `"port"`, `"list of string"`. */
  readonly name: string;
  /** Completes "expected …". */
  readonly expects: string;
  /** `"scalar"` unless given. */
  readonly shape?: Shape;
  /**
   * Checks what one source gives, and merges it over `lower`, which it must not change. Returns
   * the data of a part; `undefined` or a `Refusal` refuses the value.
   */
  read(at: RawValue, checker: Checker, lower: Merged | undefined, self: Definition): unknown;
  /** Whether a primitive is valid just as it is, in any source. It spares the usual value `read`. */
  readonly holds?: ((raw: unknown) => boolean) | undefined;
  /** Turns the data of the merged part into the frozen value. Without it, they are the same. */
  finish?(data: never, at: RawValue, checker: Checker, self: Definition): unknown;
  /** Turns a value into plain data that reads back the same. `existing` is the data it replaces. */
  write?(value: never, style: WriteOptions, existing: unknown): unknown;
  /** A value as text in the manner of the old one, or nothing to leave it to `write`. */
  spell?(value: never, old: OldText): string | undefined;
  /** Returns `next` with the identity of whatever in it is equal in `previous`. */
  reuse?(previous: never, next: never): unknown;
  /** How a value is made of others, which the program can then change one by one. */
  structureOf?(value: never, self: Definition): Structure | undefined;
  /** For a kind that runs the app's own parser: what would parse to a value, if that is known. */
  unparse?(
    value: never,
    knownInputs: readonly (ParsedInputs | undefined)[],
  ): ParserInput | undefined;
  /** For a kind that takes any plain data: a copy of it, with every digit of its integers. */
  dataAt?(at: RawValue, checker: Checker): unknown;
  /** The JSON Schema of its data. A table has none: it is described by its members. */
  schema?(of: (field: Definition) => Data, style: WriteOptions): Data;
  /** Whether `read` is given the lower part when `combine` does not say. */
  readonly merges?: boolean;
  /** Whether `finish` can do without a part. */
  readonly fillsItself?: boolean;
  /** Whether the value may be `undefined`, which `null` asks for. */
  readonly optional?: boolean | undefined;
  /** Set when the value is a secret or holds one. */
  readonly conceal?: Conceal | undefined;
  /** Whether the whole value is a secret. */
  readonly secret?: boolean | undefined;
  /** Whether it puts the value of `inner` into a `Secret`. */
  readonly seals?: boolean;
  /** Whether a value that code writes is neither checked nor copied. */
  readonly keptAsGiven?: boolean;
  /** The field that an optional, a secret or a custom type is wrapped around. */
  readonly inner?: Definition | undefined;
  /** The named parts of a table, of a union, or of a wrapper around one. */
  readonly members?: Members | undefined;
  /** Set on a plain table alone, whose members are entries of their own. */
  readonly keys?: KeyIndex;
  /** The items of a list or map. */
  readonly item?: Definition | undefined;
  /** The tables of a union. */
  readonly variants?: readonly Definition[];
  /** The fields of a `t.oneOf`, or of one that this is wrapped around. */
  readonly alternatives?: readonly Definition[] | undefined;
  /** Which of its own alternatives a value belongs to. */
  alternativeOf?(value: unknown): Definition;
  /** Every allowed value, where they can be listed. */
  readonly choices?: readonly (string | number)[] | undefined;
}

/** A field or table at run time. Users see it as a `Field` or `Table`. */
export class Definition {
  static {
    shareClass(Definition, "Definition");
  }

  /** Whether a source's value needs more than its kind's `read`. Saves work on the usual path. */
  readonly guarded: boolean;
  /** Private, so that printing a field or table does not show the default of a secret. */
  readonly #options: FieldOptions;

  constructor(
    readonly kind: Kind,
    options: FieldOptions,
    private readonly rebuild: (options: FieldOptions) => Definition,
  ) {
    if (!kind.keys) checkNoFallbackIn(kind);
    const { file, env, flag, deprecated, coerce, default: given } = options;
    this.#options =
      typeof given === "object" ? { ...options, default: copyInput(kind, given) } : options;
    this.guarded =
      file === false || env === false || flag === false || !!deprecated || coerce !== undefined;
    Object.freeze(this);
  }

  get options(): FieldOptions {
    return this.#options;
  }

  with(options: FieldOptions): Definition {
    return this.rebuild({ ...this.options, ...options });
  }
}

/** Declares a field whose kind follows from its options. The caller gives it its public type. */
export function define<Extra = unknown>(
  options: object | undefined,
  kindFor: (options: FieldOptions & Extra) => Kind,
  extra: OptionRules = {},
): never {
  checkOptions(options, FIELD_OPTIONS, extra);
  const own = { ...options } as FieldOptions & Extra;
  return new Definition(kindFor(own), own, (changed) => define(changed, kindFor, extra)) as never;
}

/** The definition behind a public field or table. `role` names the argument in an error. */
export function definitionOf(field: unknown, role: string): Definition {
  if (field instanceof Definition) return field;
  const given = isRecord(field) ? "a plain object" : show(field);
  throw new DeclarationError(
    `${role} must be a field, such as t.string(), or a table({ … }), but is ${given}.`,
  );
}

/** What follows the word "deprecated", such as ` since 2.0: Use url.`, or nothing. */
export function deprecationOf({ deprecated }: FieldOptions): string {
  if (!deprecated) return "";
  const { reason, since } =
    typeof deprecated === "string" ? { reason: deprecated, since: "" } : deprecated;
  return `${since ? ` since ${since}` : ""}: ${sentence(reason)}`;
}
