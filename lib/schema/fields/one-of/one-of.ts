import { type Data, isRecord } from "../../../data/plain.js";
import { DeclarationError } from "../../../issues/config-error.js";
import { either } from "../../../issues/wording.js";
import { Deferred, defer, isFallback } from "../../deferred.js";
import { define } from "../../define.js";
import {
  type Definition,
  definitionOf,
  type Kind,
  type Members,
  REPORTED,
  type Shape,
} from "../../definition.js";
import { innermost } from "../../parts.js";
import { standalone } from "../../raw-value.js";
import type { Built, FieldOptions, Given, Infer, Input, Typed } from "../../types.js";
import { reuse, write } from "../../values.js";
import { membersOf } from "../shared-members.js";
import { type Candidate, candidatesFor, complete, explain, reads } from "./candidates.js";
import { Chooser } from "./chooser.js";
import { type Literal, literal } from "./literal.js";

type Alternative = Typed | Literal;
type ValueOf<A> = A extends Typed ? Infer<A> : A;
type InputOf<A> = A extends Typed ? Input<A> : A;

function fieldOf(alternative: unknown): Definition {
  if (["boolean", "number", "string"].includes(typeof alternative)) {
    return literal(alternative as Literal);
  }
  const field = definitionOf(alternative, "Each item of t.oneOf");
  if (!field.kind.optional) return field;
  throw new DeclarationError("Put t.optional around t.oneOf, not inside it.");
}

/** What a table has of the default, to fill in the rest when a source gives only a part. */
function defaultFor(table: Definition, given: unknown): unknown {
  // A fallback is in force only while no source gives anything.
  if (given instanceof Deferred && isFallback(given)) return defaultFor(table, given.otherwise);
  const accepts = (input: unknown): boolean => isRecord(input) && reads(table, standalone(input));
  if (typeof given === "function" || given instanceof Deferred) return defer(given, { accepts });
  return accepts(given) ? given : undefined;
}

/** Hands down the options that the fields inside have to act on. */
function configure(field: Definition, options: FieldOptions): Definition {
  const { env, flag, file, combine } = options;
  const defaults = field.kind.keys && defaultFor(field, options.default);
  return field.with({
    ...(env === false && { env }),
    ...(flag === false && { flag }),
    ...(file === false && { file }),
    ...(combine === "merge" && { combine }),
    ...(defaults !== undefined && { default: defaults }),
  });
}

/** A setting has one shape. One with parts is preferred, as variables and flags name those. */
function shapeOf(fields: readonly Definition[]): Shape {
  const shapes = new Set(fields.map(({ kind }) => kind.shape));
  if (shapes.size === 1 && shapes.has("boolean")) return "boolean";
  const ranking: Shape[] = ["table", "map", "list", "string"];
  return ranking.find((shape) => shapes.has(shape)) ?? "scalar";
}

function expectsOf(fields: readonly Definition[]): string {
  const tables = fields.filter(({ kind }) => kind.keys);
  const each = fields.map(({ kind }) => {
    if (kind.item) return `a ${kind.name}`;
    const names = kind.keys && tables.length > 1 && Object.keys(kind.members as Members);
    return names ? `a table (${names.join(", ")})` : kind.expects;
  });
  return either([...new Set(each)]);
}

function oneOfKind(fields: readonly Definition[]): Kind {
  const kinds = fields.map(({ kind }) => kind);
  const shape = shapeOf(fields);
  const chooser = new Chooser(fields);
  return {
    name: [...new Set(kinds.map(({ name, choices }) => choices?.join("|") ?? name))].join("|"),
    expects: expectsOf(fields),
    shape,
    merges: true,
    alternatives: fields,
    members: shape === "table" ? membersOf(fields) : undefined,
    item: kinds.find((kind) => kind.shape === shape)?.item,
    conceal: kinds.find(({ conceal }) => conceal)?.conceal,
    secret: kinds.some(({ secret }) => secret),
    alternativeOf: (value) => chooser.fieldOf(value),

    read(at, checker, lower, self) {
      const below = (lower?.data ?? []) as readonly Candidate[];
      const [best, ...others] = candidatesFor(fields, at, checker, below);
      if (!best) return explain(self, at, checker, below);
      // Only this read reports its issues: warnings, and a secret in a source that may hold none.
      const part = checker.read(fields[best.index] as Definition, at, best.below);
      return part ? [{ ...best, part }, ...others.filter((other) => other.part)] : REPORTED;
    },

    finish(candidates: readonly Candidate[], at, checker) {
      const { index, part } = complete(fields, candidates, at, checker);
      const field = fields[index] as Definition;
      return chooser.note(checker.finish(field, part, at), field);
    },

    write: (value, style, existing) => write(chooser.fieldOf(value), value, style, existing),

    spell(value, old) {
      // A secret arrives here revealed, and could be taken for another field's value.
      if (kinds.some(({ secret }) => secret)) return;
      return innermost(chooser.fieldOf(value)).kind.spell?.(value, old);
    },

    reuse(previous, next) {
      const field = chooser.fieldOf(next);
      if (field !== chooser.fieldOf(previous)) return next;
      return chooser.note(reuse(field, previous, next), field);
    },

    schema: (of): Data => ({ anyOf: fields.map((field) => of(field)) }),
  };
}

/**
 * The first of several fields that accepts the value. A boolean, number or text in the list stands
 * for that one value.
 *
 * @example
 * t.oneOf([false, table({ cert: t.path() })], { default: false })
 * t.oneOf([-1, t.bytes()])
 */
export function oneOf<
  const Alternatives extends readonly Alternative[],
  Keys extends keyof FieldOptions = never,
>(
  fields: Alternatives,
  options?: Given<
    FieldOptions<ValueOf<NoInfer<Alternatives>[number]>, InputOf<NoInfer<Alternatives>[number]>>,
    Keys
  >,
): Built<ValueOf<Alternatives[number]>, InputOf<Alternatives[number]>, Keys> {
  if (!Array.isArray(fields) || !fields.length) {
    throw new DeclarationError("t.oneOf takes a list of fields, such as [false, t.string()].");
  }
  const declared = fields.map(fieldOf);
  return define(options, (own) => oneOfKind(declared.map((field) => configure(field, own))));
}
