import type { Edit } from "../data/edits.js";
import { ConfigError } from "../issues/config-error.js";
import { Reader } from "../schema/reader.js";
import { checkRules } from "./aftermath.js";
import type { Wish } from "./candidates.js";
import { type Layer, spread } from "./layer.js";
import { planEdits } from "./plan.js";
import { problemsOf, safeCause } from "./reading.js";
import type { Setup } from "./setup.js";
import { type Description, isWritable, type SaveContext, type Source } from "./source.js";

/** What a save did. */
export interface Saved {
  readonly source: Source;
  /** Its edits, for the data that the store has now: a reload may have come in between. */
  readonly editsFor: SaveContext["editsFor"];
  /** How the source describes its data now. */
  readonly description: Description;
}

/** Gives the edits for the writable layer's data: as it was loaded, and again if it is read anew. */
export type Plan = (below: readonly Layer[], target: Layer) => Edit[];

/** Saves to the last writable source. Gives nothing if there was nothing to do. */
export async function saveWishes(
  setup: Setup,
  layers: readonly Layer[],
  wishes: readonly Wish[],
): Promise<Saved | undefined> {
  const writable = layers.findLast(({ source }) => isWritable(source));
  if (writable && !wishes.length && !writable.description.outdated) return;
  return saveEdits(setup, layers, (below, target) => {
    const above = layers.slice(below.length + 1);
    const placed = wishes.map((wish) => ({ ...wish, above }));
    const edits = planEdits(setup, below, target, placed);
    checkRules({ setup, below, target, wishes, edits }, above);
    return edits;
  });
}

/** Edits the last writable source. */
export async function saveEdits(
  setup: Setup,
  layers: readonly Layer[],
  plan: Plan,
): Promise<Saved> {
  const rank = layers.findLastIndex(({ source }) => isWritable(source));
  const target = layers[rank];
  if (!target) {
    const message = "There is nowhere to save: no source is writable. Give one writable: true.";
    throw new ConfigError([{ code: "source", message }]);
  }

  const { source } = target;
  const below = layers.slice(0, rank);
  const edits = plan(below, target);
  const editsFor: Saved["editsFor"] = (data, more) => {
    const sheet = { data, description: { ...target.description, ...more } };
    return plan(below, spread(setup, source, sheet, rank, new Reader(setup)));
  };
  const description: Description = {};
  try {
    await source.save?.(structuredClone(edits), {
      table: setup.mountOf(source),
      scope: setup,
      describe: (more) => void Object.assign(description, more),
      editsFor,
    });
  } catch (error) {
    const problems = problemsOf(setup, error, "Could not be saved");
    const cause = safeCause(setup, error);
    const named = problems.map((problem) => ({ source: target.dialect.source, ...problem }));
    throw new ConfigError(named, cause ? { cause } : undefined);
  }
  return {
    source,
    description,
    editsFor: (data, more) => (data === target.data ? edits : editsFor(data, more)),
  };
}
