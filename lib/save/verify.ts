import { ConfigError } from "../issues/config-error.js";
import type { Issue } from "../issues/issue.js";
import { type Layer, withoutWritable } from "../load/layer.js";
import type { Loader } from "../load/loader.js";
import { fold, resolve } from "../load/resolve.js";
import { type Traced, trace } from "../load/trace.js";
import { Checker } from "../schema/checker.js";
import type { SettingNode } from "../schema/setting.js";
import { same } from "../schema/values.js";
import { EntryPlan, Planner, type Unsaved } from "./plan.js";
import { cannotSave } from "./position.js";
import type { Trial, Trials } from "./trial.js";

// Loads what would be stored, and accepts it only if all is as planned.

/** Edits that have been verified. */
export interface Verified {
  readonly before: Trial;
  readonly after: Trial;
  readonly plans: readonly EntryPlan[];
}

/** Picks the issues of a trial that make a save fail. */
export type Judge = (trials: Trials, after: Trial) => readonly Issue[];

/** Issues that the stored data already has do not block a save, unless the source was emptied. */
const newFaults: Judge = ({ before, emptied }, after) => {
  if (!after.faults.length || !after.edits.length) return [];
  const idOf = ({ code, path }: Issue): string => `${code} ${path}`;
  const known = new Set(emptied ? [] : before.faults.map(idOf));
  return after.faults.filter((fault) => !known.has(idOf(fault))).map(wouldNotLoad);
};

function wouldNotLoad({ code, path, message }: Issue): Issue {
  return { code, path, message: `Not saved, as the result would not load: ${message}` };
}

/** Finds edits that save the entries, and change nothing else. Throws if there are none. */
export function verify(
  loader: Loader,
  trials: Trials,
  entries: readonly Unsaved[],
  judge: Judge = newFaults,
): Verified {
  const { before } = trials;
  const planner = new Planner(loader, before);
  const plans = forAll(entries, (unsaved) => new EntryPlan(planner, unsaved));

  const { after, unmet } = bestTrial(trials, plans);
  checkOthers(loader, before, after, plans);
  const skipped = loader.layout.nodes.filter(
    (node) =>
      after.skips(node) &&
      (!before.skips(node) || unmet.some((plan) => plan.unsaved.node === node)),
  );
  const source = before.target.readOptions.source;
  const skips = skipped.length ? after.warnings.filter((issue) => issue.source === source) : [];
  const faults = [...judge(trials, after), ...skips.map(wouldNotLoad)];
  if (faults.length) throw new ConfigError(faults);

  const refusals = [
    ...plans.flatMap(({ encoding }) => encoding.conflict ?? []),
    ...unmet
      .filter((plan) => plan.isSpent && !plan.encoding.conflict)
      .map(({ refusal }) => refusal),
  ];
  if (refusals.length) throw new ConfigError(refusals.flatMap(({ issues }) => issues));
  return { before, after, plans };
}

/**
 * Tries the plans. An entry that does not load as expected is written another way, while it has
 * one.
 */
function bestTrial(
  trials: Trials,
  plans: readonly EntryPlan[],
): { after: Trial; unmet: EntryPlan[] } {
  const after = tryOut(trials, plans);
  const unmet = plans.filter((plan) => !plan.isMetBy(after));
  const haveAnother = forAll(unmet, (plan) => plan.tryNextWay()).every(Boolean);
  return unmet.length && haveAnother ? bestTrial(trials, plans) : { after, unmet };
}

/** Maps entries, and throws the refusals of all of them at once. */
function forAll<T, U>(items: readonly T[], run: (item: T) => U): U[] {
  const issues: Issue[] = [];
  const results = items.flatMap((item) => {
    try {
      return [run(item)];
    } catch (error) {
      if (!(error instanceof ConfigError)) throw error;
      issues.push(...error.issues);
      return [];
    }
  });
  if (issues.length) throw new ConfigError(issues);
  return results;
}

/** Tries the plans' edits. A format's refusal knows no settings, so this finds the one it is about. */
function tryOut({ after }: Trials, plans: readonly EntryPlan[]): Trial {
  const attempt = (some: readonly EntryPlan[]): Trial | ConfigError => {
    try {
      return after(some.flatMap(({ edits }) => edits));
    } catch (error) {
      if (error instanceof ConfigError) return error;
      throw error;
    }
  };
  const outcome = attempt(plans);
  if (!(outcome instanceof ConfigError)) return outcome;
  // What fails with no edit at all is a migration's doing.
  if (outcome.issues.some(({ path }) => path) || attempt([]) instanceof ConfigError) throw outcome;

  let suspects = plans;
  while (suspects.length > 1) {
    const half = suspects.slice(0, suspects.length >> 1);
    suspects = attempt(half) instanceof ConfigError ? half : suspects.slice(half.length);
  }
  const refusal = attempt(suspects);
  if (!(refusal instanceof ConfigError)) throw outcome;
  const path = suspects[0]?.unsaved.node.path;
  const message = (issue: Issue): string => `${path} cannot be saved. ${issue.message}`;
  throw new ConfigError(
    refusal.issues.map((issue) => ({ ...issue, path, message: message(issue) })),
  );
}

/** Throws if an entry that is not being saved would load as another value. */
function checkOthers(
  loader: Loader,
  before: Trial,
  after: Trial,
  plans: readonly EntryPlan[],
): void {
  const writers = plans.filter(({ edits }) => edits.length).map(({ unsaved }) => unsaved);
  if (!writers[0]) return;
  const saved = new Set(plans.map(({ unsaved }) => unsaved.node));
  const checker = Checker.lenient(loader);
  // A source that follows a saved entry, as a profile does, is meant to change.
  const lower = withoutWritable(before.stored, before.target);
  const stacks = [before, after].map(({ own }) => [...lower, ...own]);
  const valueIn = (layers: readonly Layer[], node: SettingNode): unknown => {
    // The first value's parser inputs are reused, so that an equal input gives the same object.
    checker.remembered = [checker.inputs];
    checker.inputs = undefined;
    return resolve(node, layers, checker);
  };
  for (const node of loader.layout.nodes) {
    if (node.isTable || saved.has(node)) continue;
    // A fallback is meant to follow.
    if (node.fallsBackOn && !stacks.some((layers) => fold(node, layers, checker))) continue;
    // So is a reference to an earlier line of a dotenv file.
    if (after.target.readOptions.references && refers(trace(loader, node, after.own))) continue;
    const [was, is] = stacks.map((layers) => valueIn(layers, node));
    if (same(node.field, was, is)) continue;
    const table = node.combinedBy;
    const sibling = table && writers.find((writer) => writer.node.isIn(table));
    // To unset the last key of such a table is to let the lower one show.
    if (sibling && !sibling.change) continue;
    const cause = sibling ? `${table?.path} does not merge across sources, so ` : "";
    const reason = `${cause}${node.path} would not load as it is now`;
    throw cannotSave((sibling ?? writers[0]).node.path, before.target, reason);
  }
}

function refers({ givers, parts }: Traced): boolean {
  return (
    givers.some(({ readOptions }) => readOptions.reference) || [...parts.values()].some(refers)
  );
}
