import type { Edit } from "../data/edits.js";
import { ConfigError } from "../issues/config-error.js";
import { type Layer, spread } from "../load/layer.js";
import type { Loader } from "../load/loader.js";
import { problemsOf, safeCause } from "../load/result.js";
import { type Description, isWritable, type SaveContext, type Source } from "../load/source.js";
import { Checker } from "../schema/checker.js";
import { withoutAdditions } from "./additions.js";
import { checkRules } from "./aftermath.js";
import type { Wish } from "./candidates.js";
import { planEdits } from "./plan.js";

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
  loader: Loader,
  layers: readonly Layer[],
  wishes: readonly Wish[],
): Promise<Saved | undefined> {
  const writable = layers.findLast(({ source }) => isWritable(source));
  if (writable && !wishes.length && !writable.description.outdated) return;
  return saveEdits(loader, layers, (below, target) => {
    const above = layers.slice(below.length + 1);
    // As the store has the layers, since that is what the program made its values from.
    const own = wishes.map((wish) => withoutAdditions(loader, wish, layers, below.length));
    const edits = planEdits(loader, below, target, own);
    checkRules({ loader, below, target, wishes, edits }, above);
    return edits;
  });
}

/** Edits the last writable source. */
export async function saveEdits(
  loader: Loader,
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
    const refresh = (layer: Layer): Layer => {
      const sheet = { data, description: { ...layer.description, ...more } };
      return spread(loader, source, sheet, layer.readOptions.rank ?? 0, new Checker(loader));
    };
    // The top level of a file lies below its profile, and is the same data.
    const shares = (layer: Layer): boolean => layer.source === source && layer.data === target.data;
    return plan(
      below.map((layer) => (shares(layer) ? refresh(layer) : layer)),
      refresh(target),
    );
  };
  const description: Description = {};
  try {
    await source.save?.(structuredClone(edits), {
      table: loader.mountOf(source),
      scope: loader,
      describe: (more) => void Object.assign(description, more),
      editsFor,
    });
  } catch (error) {
    const problems = problemsOf(loader, error, "Could not be saved");
    const cause = safeCause(loader, error);
    const named = problems.map((problem) => ({ source: target.readOptions.source, ...problem }));
    throw new ConfigError(named, cause ? { cause } : undefined);
  }
  return {
    source,
    description,
    editsFor: (data, more) => (data === target.data ? edits : editsFor(data, more)),
  };
}
