import { applyEdits, type Edit } from "../data/edits.js";
import { deepCopy, isRecord, mapValues, stringify } from "../data/plain.js";
import { ConfigError } from "../issues/config-error.js";
import { lookupsChanged, readOne } from "../load/load.js";
import type { Loader } from "../load/loader.js";
import { type LoadResult, problemsOf, runAwaiting, runNow, safeCause } from "../load/result.js";
import type {
  Description,
  LoadContext,
  SaveContext,
  Source,
  SourceStorage,
} from "../load/source.js";
import { Trial, type Trials } from "./trial.js";

// Calls the writable source, which reads what it holds now and asks what to store instead.

/** Saves to the last writable source. `decide` is asked again whenever the source reads anew. */
export async function saveWith<Outcome extends { readonly after: Trial }>(
  loader: Loader,
  results: () => readonly LoadResult[],
  decide: (trials: Trials) => Outcome,
): Promise<Outcome> {
  const index = loader.writableIndex;
  const source = loader.sources[index];
  if (!source?.save) {
    const message = "There is nowhere to save: no source is writable. Give one writable: true.";
    throw new ConfigError([{ code: "source", message }]);
  }

  let outcome: Outcome | undefined;
  function revise<Stored>(stored: Stored, storage: SourceStorage<Stored>): Stored {
    const now = results();
    const load = (data: Stored): LoadResult =>
      loaded(
        runNow(
          readOne(loader, now, index, {
            watched: true,
            load: (context) => storage.load(data, context),
          }),
        ),
      );
    const first = load(stored);
    const before = new Trial(loader, now.with(index, first), first);
    const versions = new Map([[before, stored]]);
    const after = (planned: readonly Edit[]): Trial => {
      const edits = before.view?.toStored(planned) ?? planned;
      const next = storage.edit(stored, edits);
      if (next === stored) return before;
      const result = load(next);
      const trial = new Trial(loader, withDependents(loader, now, index, result), result, edits);
      versions.set(trial, next);
      return trial;
    };
    outcome = decide({ before, after, emptied: isEmpty(first) && !isEmpty(now[index]) });
    return versions.get(outcome.after) as Stored;
  }
  const editsOver = (result: LoadResult, data: unknown, description?: Description): Edit[] => {
    revise(data, plainStorage(result, description));
    return deepCopy(outcome?.after.edits ?? []).map(({ path, value }) => ({ path, value }));
  };

  const described: Description = {};
  let latest = results()[index] as LoadResult;
  const context: SaveContext = {
    table: loader.mountOf(source),
    scope: loader,
    describe: (more) => void Object.assign(described, more),
    revise,
    editsFor: (data, description) => editsOver(latest, data, description),
  };
  try {
    let edits: Edit[] = [];
    if (!source.save.revises) {
      // Edits against old data would undo what others have written since.
      const fresh = await runAwaiting(readOne(loader, results(), index, { watched: true }));
      // An optional source that has never had data may fail to load until the first save.
      if (!(fresh.failed && latest.failed)) latest = loaded(fresh);
      edits = context.editsFor(latest.sheets.at(-1)?.data);
    }
    await source.save(edits, context);
    if (!outcome) throw new Error("its save is marked with revises, but did not call revise");
  } catch (error) {
    const name = latest.sheets.at(-1)?.description.name ?? source.name;
    const problems = problemsOf(loader, error, "Could not be saved");
    const cause = safeCause(loader, error);
    const named = problems.map((problem) => ({ ...problem, source: problem.source ?? name }));
    throw new ConfigError(named, cause ? { cause } : undefined);
  }
  Object.assign(outcome.after.target.description, described);
  return outcome;
}

/** Marks a source's `save` as one that calls `revise`, and so needs no edits worked out for it. */
export function revising(save: (context: SaveContext) => unknown): NonNullable<Source["save"]> {
  return Object.assign((_edits: Edit[], context: SaveContext) => save(context), { revises: true });
}

/** Data that could not be loaded at all cannot be edited. */
function loaded(result: LoadResult): LoadResult {
  if (result.failed) throw new ConfigError(result.failed);
  return result;
}

function isEmpty(result: LoadResult | undefined): boolean {
  return !result?.sheets.some(({ data }) => Object.keys(data ?? {}).length);
}

/** The results with a new one for the writable source, and for the sources that depend on it. */
function withDependents(
  loader: Loader,
  results: readonly LoadResult[],
  index: number,
  result: LoadResult,
): LoadResult[] {
  const all = results.with(index, result);
  for (const later of loader.dependentsOf(index)) {
    if (!lookupsChanged(loader, all, later)) continue;
    try {
      // With a scope of its own, the source keeps no state from a save that may yet be refused.
      all[later] = runNow(readOne(loader, all, later, { watched: false, scope: {} }));
    } catch {
      // An asynchronous source is read again only after the save.
    }
  }
  return all;
}

/** The storage of a source that only takes edits: it is taken to hold the data as it is given it. */
function plainStorage({ sheets }: LoadResult, more?: Description): SourceStorage<unknown> {
  const top = sheets.at(-1);
  const description = { ...top?.description, ...more };
  const asText = (data: unknown): unknown => {
    if (isRecord(data)) return mapValues(data, asText);
    return data == null ? data : Array.isArray(data) ? stringify(data) : String(data);
  };
  const keepsText = description.file && description.text;
  return {
    load(data, { describe, underlay }: LoadContext) {
      for (const sheet of sheets.slice(0, -1)) {
        // The top level of a file lies below its profile, and is the same data.
        if (sheet.data === top?.data) underlay(data, { ...sheet.description, ...more });
        else underlay(sheet.data, sheet.description);
      }
      describe(description);
      return data;
    },
    edit: (data, edits) =>
      applyEdits(
        data,
        keepsText ? edits.map(({ path, value }) => ({ path, value: asText(value) })) : edits,
      ),
  };
}
