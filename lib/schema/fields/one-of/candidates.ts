import type { Issue } from "../../../issues/issue.js";
import { Checker } from "../../checker.js";
import { type Definition, type FieldChecker, REPORTED, Refusal } from "../../definition.js";
import { combineOf } from "../../parts.js";
import { type Merged, pathOf, type RawValue, reread } from "../../raw-value.js";

// Fields are tried on a checker of their own, so that those that refuse a value report nothing.

/**
 * A field that accepts what the sources have given so far. All are kept, since a higher source may
 * yet add the key that tells two tables apart.
 */
export interface Candidate {
  /** Its place in the list, which is the same in a copy of the `t.oneOf` with other options. */
  readonly index: number;
  /** What it made of the lower sources. */
  readonly below: Merged | undefined;
  /** Left out if the value is a secret that its source may not hold. */
  readonly part: Merged | undefined;
}

/** Runs some checks, and returns their errors instead of reporting them. */
function quietly<T>(
  outer: FieldChecker | undefined,
  run: (checker: FieldChecker) => T,
): { result: T; errors: Issue[] } {
  const checker = new Checker(outer?.context ?? { defaults: new Map() });
  checker.remembered = outer?.remembered ?? [];
  const result = run(checker);
  return { result, errors: checker.findings?.list() ?? [] };
}

function partOf(
  field: Definition,
  at: RawValue,
  outer?: FieldChecker,
  below?: Merged,
): Merged | undefined {
  const { result, errors } = quietly(outer, (checker) => checker.read(field, at, below));
  return errors.length ? undefined : result;
}

/** Whether a field accepts a raw value, which need not be complete. */
export function reads(field: Definition, at: RawValue): boolean {
  return !!partOf(field, at);
}

function partBelow(index: number, lower: readonly Candidate[]): Merged | undefined {
  return lower.find((candidate) => candidate.index === index)?.part;
}

/** The fields that accept a raw value, the best fit first. */
export function candidatesFor(
  fields: readonly Definition[],
  at: RawValue,
  checker: FieldChecker,
  lower: readonly Candidate[],
): Candidate[] {
  const accepting = (given: RawValue): Candidate[] =>
    fields.flatMap((field, index) => {
      const below = partBelow(index, lower);
      const part = partOf(field, given, checker, below);
      // A secret in the wrong place is still this field's: the next one would expose it.
      const barred =
        !part &&
        field.kind.conceal &&
        partOf(field, reread(given, at.raw, { allowSecrets: true }), checker, below);
      return part || barred ? { index, below, part } : [];
    });
  // A table that knows every key beats one that a lenient source lets pass over some.
  const knowing = accepting(reread(at, at.raw, { unknownKeys: "error" }));
  const found = knowing.length || at.readOptions.unknownKeys === "error" ? knowing : accepting(at);

  const claim = ({ index, below }: Candidate): number => {
    const field = fields[index] as Definition;
    // From code, t.custom takes anything at all.
    if (at.readOptions.exact && field.kind.keptAsGiven) return -1;
    return below && field.kind.shape !== "list" && combineOf(field) === "merge" ? 1 : 0;
  };
  return found.sort((a, b) => claim(b) - claim(a));
}

/** The first candidate that lacks nothing and passes its rules, or else the first, to say why not. */
export function complete(
  fields: readonly Definition[],
  candidates: readonly Candidate[],
  at: RawValue,
  outer: FieldChecker,
): Candidate {
  const passes = ({ index, part }: Candidate): boolean =>
    !quietly(outer, (checker) => checker.finish(fields[index] as Definition, part, at)).errors
      .length;
  return (candidates.length > 1 && candidates.find(passes)) || (candidates[0] as Candidate);
}

/** A refusal that repeats what other fields said. That may be the app's own words, so pages keep it. */
class QuotingRefusal extends Refusal {}

/** What a field has to say about a value, besides what it expects. */
function adviceOf(field: Definition, at: RawValue, outer: FieldChecker): string[] {
  const { inner, read } = field.kind;
  if (inner) return adviceOf(inner, at, outer);
  const { result, errors } = quietly(outer, (checker) => read(at, checker, undefined, field));
  if (result instanceof Refusal) return [result.advice];
  const start = `${pathOf(at)}: `;
  return errors.map(({ message }) => message.slice(message.startsWith(start) ? start.length : 0));
}

/** Says why no field accepts a raw value. */
export function explain(
  { kind }: Definition,
  at: RawValue,
  checker: FieldChecker,
  lower: readonly Candidate[],
): Refusal | typeof REPORTED {
  const fields = kind.alternatives ?? [];
  const path = pathOf(at);
  // Text is a list of one, so its failing as an item does not show that a list was meant.
  const meant = fields.filter(
    (field, index) =>
      (field.kind.shape !== "list" || typeof at.raw === "object") &&
      quietly(checker, (trial) => trial.read(field, at, partBelow(index, lower))).errors.some(
        (issue) => issue.path !== path,
      ),
  );
  const [only] = meant;
  if (only && meant.length === 1) {
    // The value has this field's form, so its own errors are the most exact.
    checker.read(only, at, partBelow(fields.indexOf(only), lower));
    return REPORTED;
  }
  // A mistyped secret must not be quoted by a field that knows of no secret.
  const conceal = at.readOptions.conceal ?? (kind.conceal && ((): string => "it was refused"));
  const given = conceal ? reread(at, at.raw, { conceal }) : at;
  const advice = (only ? meant : fields).flatMap((field) => adviceOf(field, given, checker));
  return new QuotingRefusal([...new Set(advice)].filter(Boolean).join(" "));
}
