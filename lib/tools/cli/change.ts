import { ConfigError } from "../../issues/config-error.js";
import type { Issue } from "../../issues/issue.js";
import { printable } from "../../issues/wording.js";
import { saveWith } from "../../save/save.js";
import type { Trial, Trials } from "../../save/trial.js";
import type { Judge } from "../../save/verify.js";
import type { SettingNode } from "../../schema/setting.js";
import type { Paint } from "./report.js";
import { listIssues, type Survey } from "./survey.js";

/** What a change left behind. */
interface Changed {
  readonly after: Survey;
  /** The name of the source that was changed. */
  readonly source: string;
  /** The new warnings, and the problems that remain. */
  readonly notes: readonly string[];
}

/**
 * Edits the writable source, unless that adds a problem. `values` are the entries' new values,
 * which must be valid even while a higher source hides them.
 */
export async function change(
  before: Survey,
  paint: Paint,
  decide: (trials: Trials, judge: Judge) => Trial,
  values: ReadonlyMap<SettingNode, unknown> = new Map(),
): Promise<Changed> {
  await prepare(before);
  let after = before;
  const warnings: Issue[] = [];
  const judge: Judge = (_, trial) => {
    after = before.with(trial.results);
    warnings.push(...after.warnings);
    const added = newErrors(before.errors, after.errors);
    return added.length ? added : newErrors(before.errors, after.errorsWith(values));
  };
  await saveWith(
    before.loader,
    () => before.results,
    (trials) => ({ after: decide(trials, judge) }),
  );
  const remaining = after.errors.length
    ? [paint("yellow", "The configuration still does not load. The command check says why.")]
    : [];
  return {
    after,
    source: printable(before.layers[before.writableRank]?.readOptions.source ?? ""),
    notes: [...listIssues(warnings.map(unplaced), "warning", paint), ...remaining],
  };
}

/** Readies the writable source for a save, or throws if its data could not be read. */
async function prepare({ layers, writableRank, results, errors }: Survey): Promise<void> {
  const layer = layers[writableRank];
  const result = results.find(({ source }) => source === layer?.source);
  if (!layer || !result) return;
  if (layer.data === undefined && result.errors.length) {
    throw new ConfigError(
      result.errors.map((error) => ({ source: layer.readOptions.source, ...error })),
    );
  }
  // A file saves only to what was adopted, and has to be mendable. A cache must keep good data.
  const onDisk = layer.readOptions.directory !== undefined;
  if (errors.length && !onDisk) return;
  await Promise.all(result.listeners.map((listener) => listener(result.sheets)));
}

/** A configuration that does not load yet may be filled in a value at a time. */
function newErrors(known: readonly Issue[], errors: readonly Issue[]): Issue[] {
  const messages = new Set(known.map(({ message }) => message));
  const added = errors.filter(
    ({ code, message }) => !messages.has(message) && !(known.length && code === "missing"),
  );
  return added.map(unplaced);
}

/** An issue without its line, which is one of the text before the change. */
function unplaced({ code, path, message }: Issue): Issue {
  return { code, path, message };
}
