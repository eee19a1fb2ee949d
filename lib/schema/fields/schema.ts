import { frozenCopy } from "../../data/frozen.js";
import type { Data } from "../../data/plain.js";
import { DeclarationError } from "../../issues/config-error.js";
import { isPromise } from "../../issues/realms.js";
import { HIDDEN, messageOf } from "../../issues/wording.js";
import { define } from "../define.js";
import { type Definition, type FieldChecker, REPORTED } from "../definition.js";
import { expand } from "../embedded.js";
import { pathOf, type RawValue, within } from "../raw-value.js";
import type { Built, FieldOptions, Frozen, Given } from "../types.js";
import type { WriteOptions } from "../write-options.js";
import { alike, Parses, reuseData } from "./parsed.js";
import { dataAt, inputField } from "./unknown.js";

interface SchemaIssue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
}

type Result<Out> =
  | { readonly value: Out; readonly issues?: undefined }
  | { readonly issues: readonly SchemaIssue[] };

/** The part of the Standard Schema interface that is used here. */
export interface StandardSchema<In = unknown, Out = In> {
  readonly "~standard": {
    readonly version?: number;
    readonly vendor?: string;
    readonly validate: (value: unknown) => Result<Out> | Promise<Result<Out>>;
    readonly types?: { readonly input: In; readonly output: Out } | undefined;
  };
}

/** What a schema that also follows Standard JSON Schema adds. */
interface DescribesItself {
  readonly jsonSchema?: { input(options: { target: string }): Data };
}

interface Checked {
  readonly input: unknown;
  /** Left out while the input may still be merged with another. */
  readonly output?: { readonly value: unknown };
}

/** zod answers with a promise when a rule throws, too. Its `safeParse` throws the rule's own error. */
function rethrowFromRule(validator: object, input: unknown): void {
  try {
    (validator as { safeParse?(input: unknown): unknown }).safeParse?.(input);
  } catch (error) {
    if (!/synchronous parse/i.test(messageOf(error))) throw error;
  }
}

function check(validator: StandardSchema, input: unknown, at: RawValue): Result<unknown> {
  const result = validator["~standard"].validate(input);
  if (!isPromise(result)) return result;
  result.catch(() => {});
  rethrowFromRule(validator, input);
  throw new DeclarationError(`${pathOf(at)}: t.schema takes only a synchronous schema.`);
}

/** What a schema makes of no value. A rule that throws on it needs one. */
function checkAbsent(validator: StandardSchema, at: RawValue): Result<unknown> | undefined {
  try {
    return check(validator, undefined, at);
  } catch (error) {
    if (error instanceof DeclarationError) throw error;
    return undefined;
  }
}

/** Whether a schema refused a value for its type alone, in zod's or valibot's words. */
function isWrongType({ issues }: Result<unknown>): boolean {
  return !!issues?.every(
    ({ message, path }) => !path?.length && /^invalid (input|type)/i.test(message),
  );
}

function rawValueOf({ path = [] }: SchemaIssue, at: RawValue): RawValue {
  return path.reduce<RawValue>((parent, step) => {
    const key = String(typeof step === "object" ? step.key : step);
    return within(parent, at.readOptions.conceal ? HIDDEN : key, key);
  }, at);
}

/**
 * A value checked by a synchronous Standard Schema, such as zod's, valibot's or arktype's. Code
 * writes the schema's input, and that is what is saved.
 */
export function schema<In, Out, Keys extends keyof FieldOptions = never>(
  validator: StandardSchema<In, Out>,
  options?: Given<FieldOptions<Frozen<NoInfer<Out>>, Frozen<NoInfer<In>>>, Keys>,
): Built<Frozen<Out>, Frozen<In>, Keys> {
  const standard = validator?.["~standard"];
  if (typeof standard?.validate !== "function") {
    throw new DeclarationError("t.schema takes a Standard Schema, such as one of zod or valibot.");
  }
  const parses = new Parses();
  const inputOf = (value: unknown, known: WriteOptions["knownInputs"]): unknown =>
    (parses.inputOf(value, known) ?? { input: value }).input;

  function run(
    given: unknown,
    at: RawValue,
    checker: FieldChecker,
    self: Definition,
  ): Checked["output"] {
    let input = given;
    const result = checker.attempt(self, at, () => {
      const asGiven = check(validator, input, at);
      // The schema decides how text is read: as it is, or else as the JSON that it spells.
      const expanded =
        asGiven.issues &&
        at.readOptions.text &&
        typeof input === "string" &&
        expand(at, input, checker);
      if (!expanded) return asGiven;
      input = dataAt(expanded, checker);
      if (input === REPORTED) return;
      const asJson = check(validator, input, at);
      return isWrongType(asJson) && !isWrongType(asGiven) ? asGiven : asJson;
    })?.result;
    if (result && !result.issues) {
      return { value: parses.record(checker, input, frozenCopy(result.value)) };
    }
    for (const issue of result?.issues ?? []) {
      // Messages may quote the keys of the input as well as its values.
      const quotable = [input, typeof input === "object" && Object.keys(input ?? {})];
      checker.reportVerdict(self, rawValueOf(issue, at), quotable, issue.message);
    }
    checker.findings?.markUnknown(pathOf(at));
    return undefined;
  }

  /** A draft holds outputs, so its input is one that the schema turns into just that output. */
  function readDraft(
    at: RawValue,
    checker: FieldChecker,
    self: Definition,
  ): Checked | typeof REPORTED {
    const known = parses.inputOf(at.raw, checker.remembered);
    if (known) return { ...known, output: { value: parses.record(checker, known.input, at.raw) } };
    const wanted = dataAt(at, checker);
    if (wanted === REPORTED) return wanted;
    const gives = (input: unknown): boolean => {
      const result = checker.attempt(self, at, () => check(validator, input, at))?.result;
      return !!result && !result.issues && alike(result.value, wanted, true);
    };

    const rebased = frozenCopy(parses.rebase(wanted, checker.remembered));
    const found = [rebased, wanted].filter(gives);
    const input = found.length ? found[0] : rebased;
    const output = run(input, at, checker, self);
    if (!output) return REPORTED;
    if (found.length) return { input, output };
    checker.reportInvalid(
      at,
      "its schema transforms this, and a draft holds the result. Use set, which takes the input",
    );
    return REPORTED;
  }

  return define(options, ({ combine }) => ({
    name: "schema",
    expects: "a value that its schema accepts",
    shape: "any",
    fillsItself: true,

    read(at, checker, lower, self): Checked | typeof REPORTED {
      if (at.readOptions.draft) return readDraft(at, checker, self);
      const input = dataAt(at, checker, (lower?.data as Checked | undefined)?.input);
      if (input === REPORTED) return input;
      if (combine === "merge") return { input };
      const output = run(input, at, checker, self);
      return output ? { input, output } : REPORTED;
    },

    finish(checked: Checked | undefined, at, checker, self) {
      if (checked) return (checked.output ?? run(checked.input, at, checker, self))?.value;
      // The schema may have a default of its own, or be optional.
      const absent = checkAbsent(validator, at);
      return absent && !absent.issues ? frozenCopy(absent.value) : checker.reportMissing(at);
    },

    write: (value, style) => inputOf(value, style.knownInputs),
    unparse: (value, known) => ({ field: inputField({ combine }), value: inputOf(value, known) }),
    dataAt,
    reuse: reuseData,

    schema() {
      try {
        const { jsonSchema } = standard as DescribesItself;
        const { $schema: _, ...own } = jsonSchema?.input({ target: "draft-2020-12" }) ?? {};
        return own;
      } catch {
        // Some schemas, such as one for a Date, have no JSON Schema. Anything is then allowed.
        return {};
      }
    },
  }));
}
