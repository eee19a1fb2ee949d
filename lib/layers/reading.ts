import { ConfigError, DeclarationError } from "../issues/config-error.js";
import type { Problem } from "../issues/issue.js";
import { messageOf, sentence } from "../issues/wording.js";
import type { Slot } from "../schema/setting.js";
import { notationOf } from "../schema/spot.js";
import { hintsFor } from "./hints.js";
import type { Setup } from "./setup.js";
import type { Description, LoadContext, Sheet, Source } from "./source.js";

/** What one load of one source gave. */
export interface Reading {
  readonly source: Source;
  /** From the lowest. The last is what `load` returned, and what a save edits. */
  readonly sheets: readonly Sheet[];
  readonly errors: readonly Problem[];
  readonly warnings: readonly Problem[];
  readonly listeners: Parameters<LoadContext["onAdopted"]>[0][];
  /** What `load` threw, if that is safe to show. */
  readonly cause?: unknown;
}

/** A run that yields each value it may have to wait for, so one code serves both ways of loading. */
export type Steps<Result> = Generator<{ source: Source; result: unknown }, Result, unknown>;

/** The problems that an error from a source's `load` or `save` stands for. */
export function problemsOf(setup: Setup, error: unknown, failure: string): readonly Problem[] {
  if (error instanceof DeclarationError) throw error;
  if (error instanceof ConfigError) return error.issues;
  // A parser's message quotes the text around its error.
  const quotes = error instanceof SyntaxError && setup.layout.root.field.kind.conceal;
  const reason = quotes ? "its data has a syntax error" : messageOf(error);
  return [{ code: "source", message: sentence(`${failure}: ${reason}`) }];
}

/** An error as the `cause` of another, unless the table has secrets, which it might hold. */
export function safeCause(setup: Setup, error: unknown): unknown {
  return error instanceof ConfigError || setup.layout.root.field.kind.conceal ? undefined : error;
}

/** The description that a source has of itself. It may be an instance, with getters and methods. */
function describedBy(source: Source): Description {
  const { name, section, ignore } = source;
  const hint = source.hint?.bind(source);
  const locate = source.locate?.bind(source);
  return Object.assign(notationOf(source), { name, section, ignore, hint, locate });
}

/** Loads one source. What goes wrong is part of the reading, so that all sources get their turn. */
export function* readSource(
  setup: Setup,
  source: Source,
  lookup: LoadContext["lookup"],
  previous: Reading | undefined,
  watched: boolean,
): Steps<Reading> {
  const description = describedBy(source);
  const sheets: Sheet[] = [];
  const errors: Problem[] = [];
  const warnings: Problem[] = [];
  const listeners: Reading["listeners"] = [];
  const context: LoadContext = {
    table: setup.mountOf(source),
    scope: setup,
    watched,
    describe: (more) => void Object.assign(description, more),
    underlay: (data, more) => void sheets.push({ data, description: { ...description, ...more } }),
    report: (problem) => void errors.push(problem),
    warn: (problem) => void warnings.push(problem),
    onAdopted: (listener) => void listeners.push(listener),
    lookup,
    hints(setting) {
      const others = setup.sources.filter((other) => other !== source && other.hint);
      return hintsFor(setup, setting as Slot, others);
    },
  };

  let data: unknown;
  let cause: unknown;
  try {
    data = yield { source, result: source.load(context) };
  } catch (error) {
    // Once an optional source has given values, losing it must not quietly undo them.
    const dispensable = source.optional && previous?.sheets.at(-1)?.data === undefined;
    const tolerated = dispensable && !(error instanceof ConfigError);
    (tolerated ? warnings : errors).push(...problemsOf(setup, error, "Could not be loaded"));
    cause = safeCause(setup, error);
  }
  setup.descriptions.set(source, description);
  sheets.push({ data, description });
  return { source, sheets, errors, warnings, listeners, cause };
}

function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === "function";
}

/** Runs steps that must not wait. */
export function runNow<Result>(setup: Setup, steps: Steps<Result>): Result {
  const refuse = ({ name }: Source): never => {
    throw new DeclarationError(
      `The source ${name} is asynchronous. Use await loadStore(…) in place of createStore(…).`,
    );
  };
  setup.sources.filter((source) => source.async).forEach(refuse);
  let step = steps.next();
  for (; !step.done; step = steps.next(step.value.result)) {
    const { source, result } = step.value;
    if (!isThenable(result)) continue;
    result.then(undefined, () => {});
    refuse(source);
  }
  return step.value;
}

/** Runs steps, and waits where they have to. */
export async function runAwaiting<Result>(steps: Steps<Result>): Promise<Result> {
  let step = steps.next();
  while (!step.done) {
    const { result } = step.value;
    step = isThenable(result)
      ? await result.then(
          (data) => steps.next(data),
          (error) => steps.throw(error),
        )
      : steps.next(result);
  }
  return step.value;
}
