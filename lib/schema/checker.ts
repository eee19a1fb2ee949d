import { Meter } from "../data/meter.js";
import { isRecord, own } from "../data/plain.js";
import { DeclarationError } from "../issues/config-error.js";
import type { IssueCode } from "../issues/issue.js";
import { isPromise } from "../issues/realms.js";
import {
  advise,
  HIDDEN,
  messageOf,
  sentence,
  show,
  upToNextKey,
  WITHHELD,
} from "../issues/wording.js";
import { copyInput } from "./copy-input.js";
import {
  Deferred,
  type Fallback,
  type IfAccepted,
  isFallback,
  type ShareOfDefault,
} from "./deferred.js";
import {
  type CheckContext,
  type Definition,
  deprecationOf,
  type FieldChecker,
  type FieldValue,
  type Kind,
  REPORTED,
  type ReferenceCheck,
  Refusal,
} from "./definition.js";
import { Findings } from "./findings.js";
import type { ParsedInputs } from "./parsed-inputs.js";
import { fieldAt, type Parts, partAt, partsOf } from "./parts.js";
import {
  CODE,
  type Merged,
  pathOf,
  placeOf,
  RawValue,
  reread,
  stepsTo,
  written,
} from "./raw-value.js";

/** Gives what a fallback makes of the other values, if anything. */
type WorkOut = (fallback: Fallback) => RawValue | undefined;

/** Turns raw data into values, in two steps: `read` for each source, then `finish` once. */
export class Checker implements FieldChecker {
  findings: Findings | undefined;
  remembered: readonly (ParsedInputs | undefined)[] = [];
  /** The entry that the program is writing to, with its present value. */
  present: (FieldValue & { readonly depth: number }) | undefined;
  inputs: ParsedInputs | undefined;

  /** Whether values that are missing, and rules, are passed over. */
  lenient = false;

  #meter: Meter | undefined;

  constructor(readonly context: CheckContext) {}

  /** A checker that gives whatever there is of a value: nothing is required, and no rule runs. */
  static lenient(context: CheckContext): Checker {
    const checker = new Checker(context);
    checker.lenient = true;
    return checker;
  }

  step(at: RawValue, bytes?: number): void {
    this.#meter ??= new Meter();
    this.#meter.step(bytes, at.readOptions.source);
  }

  read(field: Definition, rawValue: RawValue, lower?: Merged): Merged | undefined {
    if (this.findings?.isFull() && !this.lenient) return lower;
    this.step(rawValue);
    const at = field.guarded ? this.admit(field, rawValue) : rawValue;
    const references = at?.readOptions.references as ReferenceCheck | undefined;
    if (!at || references?.refuses(field, at, this)) return lower;
    if (!lower) return this.#readPart(field, at);

    const { combine = field.kind.merges ? "merge" : "replace" } = field.options;
    const patches = at.readOptions.byName && at.readOptions.text && isRecord(at.raw);
    if (combine === "merge" || (patches && combine !== "keep")) {
      return this.#readPart(field, at, lower) ?? lower;
    }
    const part = this.#readPart(field, at);
    if (!part || combine === "keep") return lower;
    if (combine === "replace") return part;

    const lenient = Checker.lenient(this.context);
    const values = [lower, part].map((given) => lenient.finish(field, given, at));
    // An optional that either side clears leaves nothing to combine.
    if (values.includes(undefined) || this.findings?.spoils(pathOf(at))) return part;
    const combined = this.attempt(field, at, () => combine(values[0], values[1]));
    const merged = combined && this.#readPart(field, reread(at, combined.result, CODE));
    return merged && { ...merged, below: lower };
  }

  finish(field: Definition, given: Merged | undefined, place: RawValue): unknown {
    this.step(given?.at ?? place);
    const part = given ?? this.readDefault(field, place);
    const { kind } = field;
    if (!part && !kind.fillsItself) return this.reportMissing(place);
    const at = part?.at ?? place;
    const value = kind.finish ? kind.finish(part?.data as never, at, this, field) : part?.data;
    if (field.options.validate) this.validate(field, value, at);
    return value;
  }

  finishPart(
    _key: string | number,
    field: Definition,
    given: Merged | undefined,
    place: RawValue,
  ): unknown {
    return given?.checked ? given.data : this.finish(field, given, place);
  }

  presentItems(item: Definition, at: RawValue): Parts["values"] | undefined {
    if (!this.present) return;
    let parts = partsOf(this.present.field, this.present.value);
    for (const key of stepsTo(at, "name").slice(this.present.depth)) {
      parts &&= Object.hasOwn(parts.values, key)
        ? partsOf(fieldAt(parts, key), partAt(parts, key))
        : undefined;
    }
    return parts?.item === item ? parts.values : undefined;
  }

  /** Reads a value that has nothing below it. */
  accept(field: Definition, at: RawValue): unknown {
    const part = this.read(field, at);
    return part && this.finish(field, part, at);
  }

  readDefault(field: Definition, at: RawValue, workOut?: WorkOut): Merged | undefined {
    const input = this.#inputOf(field.options.default, at, field.kind, workOut);
    if (input === undefined) return;
    return this.read(field, input instanceof RawValue ? input : written(at, input));
  }

  /** Applies the options that concern a source's use of a field. Gives nothing if it is refused. */
  admit({ options }: Definition, at: RawValue): RawValue | undefined {
    if (at.readOptions.exact) return at;
    const { file, deprecated, coerce } = options;
    if (file === false && (at.readOptions.file || at.readOptions.reference)) {
      const advice = advise(" Remove it here, and use a variable or flag.");
      return this.report("invalid", at, `${pathOf(at)} cannot be set in a file.${advice}`);
    }
    const { channel } = at.readOptions;
    if (channel && channel !== "link" && options[channel] === false) {
      const means = channel === "env" ? "variable" : channel;
      return this.report(
        "invalid",
        at,
        `${pathOf(at)} cannot be set by a ${means}.${advise(" Remove it here.")}`,
      );
    }
    if (deprecated) {
      const message = `${pathOf(at)} is deprecated${deprecationOf(options)}`;
      this.note("deprecated", at, message, this.context.deprecated !== "error");
    }
    return coerce === undefined ? at : reread(at, at.raw, { coerce });
  }

  /** Runs a field's or table's own rule. */
  validate(field: Definition, value: unknown, at: RawValue): void {
    if (this.lenient || this.findings?.spoils(pathOf(at))) return;
    const verdict: unknown = this.attempt(field, at, () => field.options.validate?.(value))?.result;
    if (!verdict) return;
    if (typeof verdict === "string") return void this.reportVerdict(field, at, value, verdict);
    // Were `true` accepted, a predicate's `false` would let every wrong value through.
    if (isPromise(verdict)) verdict.catch(() => {});
    throw new DeclarationError(
      `${pathOf(at) || "The table"}: validate must return a message or nothing, and not be async.`,
    );
  }

  attempt<T>(field: Definition, at: RawValue, run: () => T): { result: T } | undefined {
    try {
      return { result: run() };
    } catch (error) {
      if (error instanceof DeclarationError) throw error;
      return this.reportThrown(field, at, error);
    }
  }

  /** Reports what the app's own code has thrown. */
  reportThrown(field: Definition, at: RawValue, error: unknown): undefined {
    // A thrown message is not written for users, and may quote a secret in any form.
    const hidden = at.readOptions.conceal ?? field.kind.conceal;
    const reason = hidden ? `the app refused this value${WITHHELD}` : messageOf(error);
    return this.reportInvalid(at, reason);
  }

  reportVerdict(field: Definition, at: RawValue, value: unknown, message: string): undefined {
    const conceal = at.readOptions.conceal ?? field.kind.conceal;
    return this.reportInvalid(at, conceal ? conceal(message, value) : message);
  }

  reportInvalid(at: RawValue, problem: string): undefined {
    const path = pathOf(at);
    return this.report("invalid", at, sentence(path ? `${path}: ${problem}` : problem));
  }

  reportMissing(at: RawValue): undefined {
    if (this.lenient) return;
    const path = pathOf(at);
    if (this.findings?.spoils(path)) return void this.findings.markUnknown(path);
    return this.report("missing", at, `${path} is required.${this.context.howToSet?.(path) ?? ""}`);
  }

  report(code: IssueCode, at: RawValue, message: string): undefined {
    this.note(code, at, message, false).markUnknown(pathOf(at));
  }

  note(code: IssueCode, at: RawValue, message: string, warning: boolean): Findings {
    if (this.findings?.isFull(warning)) return this.findings;
    const path = pathOf(at);
    const { key, ...place } = placeOf(at);
    // A path that hides one of its steps must not give it away through the key.
    const spelling = key && !path.includes(HIDDEN) && !path.endsWith("…") && { key };
    this.findings ??= new Findings();
    this.findings.add({ code, path, message, ...place, ...spelling }, at.readOptions.rank, warning);
    return this.findings;
  }

  #readPart(field: Definition, at: RawValue, lower?: Merged): Merged | undefined {
    const { kind } = field;
    const data = kind.read(at, this, lower, field);
    if (data === REPORTED) return;
    if (data !== undefined && !(data instanceof Refusal)) return { at, data, below: lower };

    const hidden = (at.readOptions.conceal ?? kind.conceal) && at.raw != null;
    const cut = this.context.layout?.root.field.kind.conceal && typeof at.raw === "string";
    const got = hidden ? HIDDEN : show(cut ? upToNextKey(at.raw as string) : at.raw);
    return this.reportInvalid(
      at,
      `expected ${kind.expects}, got ${got}. ${data?.advice ?? ""}`.trim(),
    );
  }

  #inputOf(given: unknown, at: RawValue, kind?: Kind, workOut?: WorkOut): unknown {
    if (given instanceof Deferred && "accepts" in given) {
      const input = this.#inputOf(given.otherwise, at, kind);
      return (given as IfAccepted).accepts(input) ? input : undefined;
    }
    if (given instanceof Deferred) {
      const { whole, name, kind: tableKind } = given as ShareOfDefault;
      const input = isFallback(given)
        ? workOut?.(given)
        : own(this.#inputOf(whole, at.parent as RawValue, tableKind), name);
      return input === undefined ? this.#inputOf(given.otherwise, at, kind, workOut) : input;
    }
    if (typeof given !== "function") return given;
    if (this.context.describing) return undefined;
    const { defaults } = this.context;
    const results = defaults.get(given) ?? new Map<string, unknown>();
    const path = pathOf(at);
    if (!results.has(path)) defaults.set(given, results.set(path, copyInput(kind, given())));
    return results.get(path);
  }
}
