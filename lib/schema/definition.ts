import { type Data, isRecord } from "../data/plain.js";
import { DeclarationError } from "../issues/config-error.js";
import { shareClass } from "../issues/copies.js";
import type { IssueCode } from "../issues/issue.js";
import { sentence, show } from "../issues/wording.js";
import type { Findings } from "./findings.js";
import type { ParsedInputs } from "./parsed-inputs.js";
import type { Conceal, Merged, RawValue, References } from "./raw-value.js";
import type { FieldOptions } from "./types.js";
import type { OldText, WriteOptions } from "./write-options.js";

// The contract between the kinds of field and the checker. A field has a kind, a kind hands its
// parts back to the checker, and the checker takes fields: so the three are declared together.

/** The form of a setting's data, which tells a source how to spell it. */
export type Shape = "scalar" | "string" | "boolean" | "list" | "map" | "table" | "any";

/** The members of a table, by name. */
export type Members = Readonly<Record<string, Definition>>;

/**
 * Says why a value is not what its field expects, and what to write instead.
 * @notInPages
 */
export class Refusal {
  static {
    shareClass(Refusal, "Refusal");
  }

  constructor(readonly advice: string) {}
}

/** What `read` returns when it has reported the problem in its own words. */
export const REPORTED: unique symbol = /* @__PURE__ */ Symbol.for("setpoint reported");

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
   * the data of the merged value; `undefined` or a `Refusal` refuses it.
   */
  read(at: RawValue, checker: FieldChecker, lower: Merged | undefined, self: Definition): unknown;
  /** Whether a primitive is valid just as it is, in any source. It spares the usual value `read`. */
  readonly holds?: ((raw: unknown) => boolean) | undefined;
  /** Turns the data that `read` returned into the frozen value. Without it, they are the same. */
  finish?(data: never, at: RawValue, checker: FieldChecker, self: Definition): unknown;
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
  dataAt?(at: RawValue, checker: FieldChecker): unknown;
  /** The JSON Schema of its data. A table has none: it is described by its members. */
  schema?(of: (field: Definition) => Data, style: WriteOptions): Data;
  /** Whether `read` is given the lower sources' value when `combine` does not say. */
  readonly merges?: boolean;
  /** Whether `finish` can make a value that neither a source nor a default gives. */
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
  readonly keys?: MemberKeys;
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

/** How the value of a table, union, map or list is made of others. */
export interface Structure {
  readonly form: "table" | "map" | "list";
  /** A table's fields. Each variant of a union has its own. */
  readonly members?: Members;
  /** The name of a union's tag. */
  readonly tag?: string;
  /** The field of each item of a map or list. */
  readonly item?: Definition;
}

/** A field with one of its values. */
export interface FieldValue {
  readonly field: Definition;
  readonly value: unknown;
}

/** What a parsed value is parsed from. */
export interface ParserInput extends FieldValue {
  /** As the app's own code spelt it, without the defaults. */
  readonly written?: unknown;
}

/** Finds the members of a table in raw data, however their keys are spelt. */
export interface MemberKeys {
  readonly tree: KeyTree;
  /** The raw value of each member that a record sets, by position. Other keys are reported. */
  match(at: RawValue, checker: FieldChecker, ignored?: readonly string[]): (RawValue | undefined)[];
}

/** A key that leads to a member, or, where a `key` is a path, to more keys. */
export interface KeyNode {
  readonly spelling: string;
  readonly name: string;
  readonly field: Definition;
  readonly position: number;
  readonly alias: boolean;
  readonly inner: KeyTree | undefined;
  /** Another member has this key in another case style, so only the exact spelling counts. */
  exact?: boolean;
}

/** Keys by their canonical form, and by their declared one, which saves computing it. */
export type KeyTree = Map<string, KeyNode>;

/** What a kind may ask of the checker that calls it. `checker.ts` implements it. */
export interface FieldChecker {
  readonly context: CheckContext;
  /** The issues so far. It is made at the first, so that a valid write allocates next to nothing. */
  readonly findings: Findings | undefined;
  /** The parsed inputs of the values that the one being made may come from. */
  readonly remembered: readonly (ParsedInputs | undefined)[];
  /** The parsed inputs of the value being made. */
  inputs: ParsedInputs | undefined;
  /** Checks one source's value for a field, and combines it with what the lower ones gave. */
  read(field: Definition, at: RawValue, lower?: Merged): Merged | undefined;
  /** `read` for a field's default, if it has one. */
  readDefault(field: Definition, at: RawValue): Merged | undefined;
  /** Fills in defaults, runs the field's rule and gives its frozen value. */
  finish(field: Definition, given: Merged | undefined, place: RawValue): unknown;
  /** `finish` for the part at a key of a table, map or list. */
  finishPart(
    key: string | number,
    field: Definition,
    given: Merged | undefined,
    place: RawValue,
  ): unknown;
  /** The present items of the list or map that the program is writing, which are known to be valid. */
  presentItems(item: Definition, at: RawValue): Readonly<Data> | readonly unknown[] | undefined;
  /** Throws if the heap has no room for one more value, or for `bytes` at once. */
  step(at: RawValue, bytes?: number): void;
  /** Runs the app's own code on a value. What it throws becomes an issue. */
  attempt<T>(field: Definition, at: RawValue, run: () => T): { result: T } | undefined;
  /** Reports what is wrong with a raw value. */
  reportInvalid(at: RawValue, problem: string): undefined;
  /** Reports that nothing gives a required value, unless another issue says why. */
  reportMissing(at: RawValue): undefined;
  /** Reports a message of the app's, less any secret that it repeats. */
  reportVerdict(field: Definition, at: RawValue, value: unknown, message: string): undefined;
  /** Reports an error that leaves a value unknown. */
  report(code: IssueCode, at: RawValue, message: string): undefined;
  /** Reports an error or warning that has no bearing on any value. */
  note(code: IssueCode, at: RawValue, message: string, warning: boolean): Findings;
}

/** What a checker needs from the store that it works for. */
export interface CheckContext {
  /** What each function given as a default or a fallback has returned, by path. */
  readonly defaults: Map<unknown, Map<string, unknown>>;
  readonly deprecated?: "warn" | "error" | undefined;
  /** Values are wanted for documentation, so nothing of this machine or moment may get into them. */
  readonly describing?: boolean;
  /** The sentence that says how to set a missing value, with its leading space. */
  howToSet?(path: string): string;
  /** All the settings, among which to look for one that a key was meant for. */
  readonly layout?: {
    readonly root: FieldAtPath;
    readonly nodes: readonly FieldAtPath[];
    readonly byPath: ReadonlyMap<string, FieldAtPath>;
  };
}

interface FieldAtPath {
  readonly field: Definition;
  readonly name: string | undefined;
  readonly path: string;
}

/** A source's `References`, as the checker uses them. */
export interface ReferenceCheck extends References {
  /** Reports the references in a field's data that could not be filled in, and says if there are any. */
  refuses(field: Definition, at: RawValue, checker: FieldChecker): boolean;
}

/** A field or table at run time. Users see it as a `Field` or `Table`. */
export class Definition {
  static {
    shareClass(Definition, "Definition");
  }

  /**
   * Whether an option limits how sources may set it. Most fields have none, and skip that check.
   */
  readonly guarded: boolean;
  /** Private, so that printing a field or table does not show the default of a secret. */
  readonly #options: FieldOptions;

  constructor(
    readonly kind: Kind,
    options: FieldOptions,
    private readonly rebuild: (options: FieldOptions) => Definition,
  ) {
    const { file, env, flag, deprecated, coerce } = options;
    this.#options = options;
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
