import { ConfigError, DeclarationError, MAX_ISSUES } from "../issues/config-error.js";
import type { Problem } from "../issues/issue.js";
import { advise, messageOf, sentence } from "../issues/wording.js";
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
  /** Set if `load` threw: why. */
  readonly failed?: readonly Problem[] | undefined;
  /** What `lookup` answered, by path. */
  readonly lookups: ReadonlyMap<string, unknown>;
  /**
   * Set if a save found that others had written too. Their edits arrive with the next reload: until
   * then, each entry keeps the data that it was last loaded from or saved to. The oldest is first.
   */
  readonly older?: readonly OlderData[] | undefined;
}

/** Data that a source held before a save. */
export interface OlderData {
  readonly sheets: readonly Sheet[];
  /** The entries that were saved next, and so are not read from it. */
  readonly replaced: ReadonlySet<SettingNode>;
}

/** How one source is to be loaded. */
export interface Request extends Pick<LoadContext, "lookup" | "watched"> {
  readonly previous: LoadResult | undefined;
  /** Stands in for the source's own `load`. */
  readonly load?: Source["load"] | undefined;
  /** Stands in for the store. */
  readonly scope?: object | undefined;
}

/** Work that yields whatever may be a promise, so `createStore` and `loadStore` can share it. */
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
  const { name, section, ignore, location, storedAs } = source;
  const hint = source.hint?.bind(source);
  const locate = source.locate?.bind(source);
  return Object.assign(notationOf(source), {
    name,
    section,
    ignore,
    location,
    storedAs,
    hint,
    locate,
  });
}

/** Loads one source. What goes wrong is part of the result, so that all sources get their turn. */
export function* readSource(
  loader: Loader,
  source: Source,
  { lookup, previous, watched, load, scope = loader }: Request,
): Steps<LoadResult> {
  const description = describedBy(source);
  const sheets: Sheet[] = [];
  const errors: Problem[] = [];
  const warnings: Problem[] = [];
  const listeners: LoadResult["listeners"] = [];
  const lookups = new Map<string, unknown>();
  // Each code is counted apart: a flood of unknown keys, which may be ignored, hides nothing else.
  const counts: Record<string, number> = {};
  const collect = (list: Problem[], problem: Problem): void => {
    const kind = `${list === errors} ${problem.code}`;
    counts[kind] = (counts[kind] ?? 0) + 1;
    if (counts[kind] <= MAX_ISSUES + 1) list.push(problem);
  };
  const context: LoadContext = {
    table: loader.mountOf(source),
    scope,
    watched,
    describe: (more) => void Object.assign(description, more),
    underlay: (data, more) => void sheets.push({ data, description: { ...description, ...more } }),
    report: (problem) => collect(errors, problem),
    warn: (problem) => collect(warnings, problem),
    onAdopted: (listener) => void listeners.push(listener),
    lookup(path) {
      const found = lookup(path);
      lookups.set(path, found.value);
      return found;
    },
    hints(setting) {
      const others = loader.sources.filter((other) => other !== source && other.hint);
      return hintsFor(loader, setting as SettingNode, others);
    },
  };

  let data: unknown;
  let cause: unknown;
  let failed: LoadResult["failed"];
  try {
    data = yield { source, result: load ? load(context) : source.load(context) };
  } catch (error) {
    // Once an optional source has given values, losing it must not quietly undo them.
    const dispensable = source.optional && previous?.sheets.at(-1)?.data === undefined;
    const tolerated = dispensable && !(error instanceof ConfigError);
    failed = problemsOf(loader, error, "Could not be loaded");
    (tolerated ? warnings : errors).push(...failed);
    cause = safeCause(loader, error);
  }
  if (scope === loader) loader.descriptions.set(source, description);
  sheets.push({ data, description });
  return { source, sheets, errors, warnings, listeners, cause, failed, lookups };
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === "function";
}

/** Refuses a source that would have to be waited for. */
export function cannotWaitFor({ name }: Source): never {
  throw new DeclarationError(
    `The source ${name} is asynchronous.${advise(" Use await loadStore(…) in place of createStore(…).")}`,
  );
}

/** Runs steps that must not wait. */
export function runNow<Result>(steps: Steps<Result>): Result {
  let step = steps.next();
  for (; !step.done; step = steps.next(step.value.result)) {
    const { source, result } = step.value;
    if (!isThenable(result)) continue;
    result.then(undefined, () => {});
    cannotWaitFor(source);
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
