import { ConfigError, DeclarationError } from "../issues/config-error.js";
import type { Problem } from "../issues/issue.js";
import { messageOf, sentence } from "../issues/wording.js";
import { notationOf } from "../schema/raw-value.js";
import type { SettingNode } from "../schema/setting.js";
import { hintsFor } from "./hints.js";
import type { Loader } from "./loader.js";
import type { Description, LoadContext, Sheet, Source } from "./source.js";

/** What one load of one source gave. */
export interface LoadResult {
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
export function problemsOf(loader: Loader, error: unknown, failure: string): readonly Problem[] {
  if (error instanceof DeclarationError) throw error;
  if (error instanceof ConfigError) return error.issues;
  // A parser's message quotes the text around its error.
  const quotes = error instanceof SyntaxError && loader.layout.root.field.kind.conceal;
  const reason = quotes ? "its data has a syntax error" : messageOf(error);
  return [{ code: "source", message: sentence(`${failure}: ${reason}`) }];
}

/** An error as the `cause` of another, unless the table has secrets, which it might hold. */
export function safeCause(loader: Loader, error: unknown): unknown {
  return error instanceof ConfigError || loader.layout.root.field.kind.conceal ? undefined : error;
}

/** The description that a source has of itself. It may be an instance, with getters and methods. */
function describedBy(source: Source): Description {
  const { name, section, ignore } = source;
  const hint = source.hint?.bind(source);
  const locate = source.locate?.bind(source);
  return Object.assign(notationOf(source), { name, section, ignore, hint, locate });
}

/** Loads one source. What goes wrong is part of the result, so that all sources get their turn. */
export function* readSource(
  loader: Loader,
  source: Source,
  lookup: LoadContext["lookup"],
  previous: LoadResult | undefined,
  watched: boolean,
): Steps<LoadResult> {
  const description = describedBy(source);
  const sheets: Sheet[] = [];
  const errors: Problem[] = [];
  const warnings: Problem[] = [];
  const listeners: LoadResult["listeners"] = [];
  const context: LoadContext = {
    table: loader.mountOf(source),
    scope: loader,
    watched,
    describe: (more) => void Object.assign(description, more),
    underlay: (data, more) => void sheets.push({ data, description: { ...description, ...more } }),
    report: (problem) => void errors.push(problem),
    warn: (problem) => void warnings.push(problem),
    onAdopted: (listener) => void listeners.push(listener),
    lookup,
    hints(setting) {
      const others = loader.sources.filter((other) => other !== source && other.hint);
      return hintsFor(loader, setting as SettingNode, others);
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
    (tolerated ? warnings : errors).push(...problemsOf(loader, error, "Could not be loaded"));
    cause = safeCause(loader, error);
  }
  loader.descriptions.set(source, description);
  sheets.push({ data, description });
  return { source, sheets, errors, warnings, listeners, cause };
}

function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === "function";
}

/** Runs steps that must not wait. */
export function runNow<Result>(loader: Loader, steps: Steps<Result>): Result {
  const refuse = ({ name }: Source): never => {
    throw new DeclarationError(
      `The source ${name} is asynchronous. Use await loadStore(…) in place of createStore(…).`,
    );
  };
  loader.sources.filter((source) => source.async).forEach(refuse);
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
