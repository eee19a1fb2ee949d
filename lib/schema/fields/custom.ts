import { isRecord, MAX_DEPTH } from "../../data/plain.js";
import { DeclarationError } from "../../issues/config-error.js";
import { isPromise } from "../../issues/realms.js";
import { Checker } from "../checker.js";
import { define } from "../define.js";
import {
  type CheckContext,
  type Definition,
  definitionOf,
  type FieldChecker,
  type Kind,
  type ParserInput,
  REPORTED,
} from "../definition.js";
import { INPUT, type Merged, pathOf, type RawValue, reread, standalone } from "../raw-value.js";
import type { Built, FieldOptions, Given, Infer, Input, Typed } from "../types.js";
import { write } from "../values.js";
import { alike, Parses } from "./parsed.js";
import { dataAt, inputField } from "./unknown.js";
import { likeInner } from "./wrapper.js";

export interface CustomOptions<Value, From extends Typed> {
  /** The field or table that reads, checks and merges what `parse` is given. */
  readonly from?: From;
  /** Makes the value. What it throws becomes an issue. */
  parse(raw: Infer<From>): Value;
  /** The reverse of `parse`. Saving needs it. */
  format?(value: NoInfer<Value>): Input<From>;
  /** Whether two values are the same, so that writing one over the other tells nobody. */
  equals?(a: NoInfer<Value>, b: NoInfer<Value>): boolean;
}

type Options = CustomOptions<unknown, Typed>;

/** The value itself, or what it is yet to be parsed from. */
type Pending = { readonly value: unknown; readonly part?: undefined } | { readonly part: Merged };

function isData(value: unknown, depth = 0): boolean {
  if (value === null || (typeof value !== "object" && typeof value !== "function")) return true;
  if (depth > MAX_DEPTH || !(Array.isArray(value) || isRecord(value))) return false;
  return Object.values(value).every((member) => isData(member, depth + 1));
}

/** `values()` is given both what code writes and what `toJSON` wrote, so it has to tell which. */
function isValue(
  raw: unknown,
  parseWhole: (raw: unknown) => unknown,
  { format }: Options,
): boolean {
  if (!isData(raw)) return true;
  try {
    if (format) return alike(parseWhole(format(raw)), raw);
    const parsed = parseWhole(raw);
    return (
      isData(parsed) && typeof parsed === typeof raw && Array.isArray(parsed) === Array.isArray(raw)
    );
  } catch {
    return !format && typeof raw !== "string";
  }
}

function customKind(options: Options & FieldOptions, parses: Parses): Kind {
  const { parse, format, equals, combine } = options;
  const from = options.from && definitionOf(options.from, "The option from");

  const inputs = from ?? inputField(options);

  /** What `format` returned, as the value that `parse` would be given. */
  const formatted = (input: unknown): ParserInput => {
    const checker = new Checker({ defaults: new Map() });
    const value = from ? checker.accept(from, standalone(input)) : input;
    return { field: inputs, value, written: input };
  };

  const run = (input: unknown, at: RawValue, checker: FieldChecker, self: Definition): unknown => {
    const parsed = checker.attempt(self, at, () => parse(input));
    if (isPromise(parsed?.result)) {
      parsed.result.catch(() => {});
      throw new DeclarationError(`${pathOf(at)}: parse must not be async.`);
    }
    return parsed && parses.record(checker, input, parsed.result);
  };

  const takenAsValue = (at: RawValue, context: CheckContext): boolean => {
    const parseWhole = (input: unknown): unknown => {
      const trial = new Checker(context);
      const accepted = from ? trial.accept(from, reread(at, input)) : input;
      trial.findings?.throwErrors();
      return parse(accepted);
    };
    return isValue(at.raw, parseWhole, options);
  };

  return {
    ...(from ? likeInner(from) : { expects: "a value", shape: "any" }),
    name: from?.kind.name ?? "custom",
    optional: false,
    keptAsGiven: true,
    dataAt,

    read(at, checker, lower, self): Pending | typeof REPORTED | undefined {
      const { raw, readOptions } = at;
      const itself = readOptions.exact || (readOptions.input && takenAsValue(at, checker.context));
      // With no `format`, the input that a value came from is its only way back to text.
      const known = readOptions.draft && !format && parses.inputOf(raw, checker.remembered);
      if (known) parses.record(checker, known.input, raw);
      if (itself) return raw === undefined ? raw : { value: raw };

      const below = (lower?.data as Pending | undefined)?.part;
      if (from) {
        const part = checker.read(from, at, below);
        return part ? { part } : REPORTED;
      }
      const data = dataAt(at, checker, below?.data);
      if (data === REPORTED) return data;
      // Data that a higher source may add to cannot be parsed yet.
      return combine === "merge" ? { part: { at, data } } : { value: run(data, at, checker, self) };
    },

    finish(pending: Pending | undefined, at, checker, self) {
      if (pending && !pending.part) return pending.value;
      const input = from ? checker.finish(from, pending?.part, at) : pending?.part.data;
      return checker.findings?.spoils(pathOf(at)) ? undefined : run(input, at, checker, self);
    },

    write(value, style, existing) {
      const hidden = from?.kind.conceal && !style.reveal;
      const asData = (input: unknown): unknown =>
        from ? write(from, input, style, existing) : input;
      const context = { defaults: new Map() };
      const loadsAsItself = (data: unknown): boolean =>
        isData(data) && takenAsValue(standalone(data, undefined, INPUT), context);
      if (!format) {
        const known = style.text && parses.inputOf(value, style.knownInputs);
        if (known) return asData(known.input);
        // What does not load as itself, such as an instance, loads from what it was parsed from.
        const parsed = style.input && !loadsAsItself(value);
        if (parsed) return asData(parses.inputOf(value, style.knownInputs)?.input);
        return hidden ? undefined : value;
      }
      const data = asData(formatted(format(value)).value);
      return style.input && !hidden && isData(value) && loadsAsItself(data) ? value : data;
    },

    unparse: (value) => format && formatted(format(value)),

    reuse(previous, next) {
      try {
        if (equals) return equals(previous, next) ? previous : next;
        const same = alike(previous, next) || (format && alike(format(previous), format(next)));
        return same ? previous : next;
      } catch {
        // This runs while a commit swaps its values in, which must not stop halfway.
        return next;
      }
    },

    schema: (of) => (from ? of(from) : {}),
  };
}

/**
 * A value of the app's own type, kept as `parse` returns it. Code writes the value itself.
 *
 * @example
 * t.custom({ from: t.string(), parse: (text) => new RegExp(text), format: (re) => re.source })
 */
export function custom<
  Value,
  From extends Typed = Typed,
  Keys extends keyof (FieldOptions & Options) = never,
>(
  options: Given<CustomOptions<Value, From> & FieldOptions<NoInfer<Value>>, Keys>,
): Built<Value, Value, Keys | (From["~types"]["optional"] extends true ? "default" : never)> {
  if (typeof options?.parse !== "function") {
    throw new DeclarationError("t.custom needs a parse function.");
  }
  const parses = new Parses();
  // These say where the data is found, which is up to the outer field.
  const inner = options.from && definitionOf(options.from, "The option from").options;
  const { key, aliases, env, flag, doc } = inner ?? {};
  return define<Options>(
    { key, aliases, env, flag, doc, ...options },
    (own) => customKind(own, parses),
    {
      from: [],
      parse: [],
      format: ["a function"],
      equals: ["a function"],
    },
  );
}
