import type { Problem } from "../issues/issue.js";
import { Findings } from "../schema/findings.js";
import { Reader } from "../schema/reader.js";
import { type Layer, spread } from "./layer.js";
import { type Reading, readSource, type Steps } from "./reading.js";
import { fold, resolve } from "./resolve.js";
import type { Setup } from "./setup.js";
import type { LoadContext, Source } from "./source.js";

/**
 * Loads the sources, the dependent ones last. With `stale`, the others keep their previous
 * reading, so that one source's change does not catch another in the middle of its own.
 */
export function* readSources(
  setup: Setup,
  previous: readonly Reading[] = [],
  stale?: readonly Source[],
  watched = false,
): Steps<Reading[]> {
  const readings: Reading[] = [];
  const lookup: LoadContext["lookup"] = (path) => {
    const slot = setup.slotAt(path);
    const reader = new Reader(setup, true);
    const layers = stack(setup, readings, reader);
    const source = fold(slot, layers, reader)?.at.dialect.source ?? "default";
    return { value: resolve(slot, layers, reader), source };
  };
  for (const index of setup.loadOrder) {
    const source = setup.sources[index] as Source;
    const kept =
      stale && !stale.includes(source) && !source.dependent ? previous[index] : undefined;
    readings[index] = kept ?? (yield* readSource(setup, source, lookup, previous[index], watched));
  }
  return readings;
}

/** Spreads the readings into layers, from the lowest, and hands their problems to the reader. */
export function stack(setup: Setup, readings: readonly Reading[], reader: Reader): Layer[] {
  const layers: Layer[] = [];
  // Unlike a loop, this skips the sources that have not been read yet.
  readings.forEach(({ source, sheets, errors, warnings }) => {
    const name = sheets.at(-1)?.description.name ?? source.name;
    const policy = source.unknownKeys ?? setup.options.unknownKeys;
    const add = (problem: Problem, warning: boolean): void => {
      const { code, path = "" } = problem;
      if (code === "unknown" && policy === "ignore") return;
      const soft = warning || !!source.forgiving || (code === "unknown" && policy === "warn");
      reader.findings ??= new Findings();
      reader.findings.add(
        { ...problem, path, source: problem.source ?? name },
        layers.length,
        soft,
      );
      if (!soft && (path || code !== "unknown"))
        reader.findings.blame(path || setup.mountOf(source).path);
    };
    for (const problem of errors) add(problem, false);
    for (const problem of warnings) add(problem, true);

    for (const sheet of sheets) {
      const own = source.forgiving ? new Reader(setup) : reader;
      const layer = spread(setup, source, sheet, layers.length, own);
      if (source.forgiving) forgive(setup, layer, layers, own, add);
      layers.push(layer);
    }
  });
  return layers;
}

/** Takes out of a new layer each value that would fail the load, with a warning. */
function forgive(
  setup: Setup,
  layer: Layer,
  below: readonly Layer[],
  spreader: Reader,
  add: (problem: Problem, warning: boolean) => void,
): void {
  const { slots } = setup.layout;
  const { spots } = layer;
  const warnOf = ({ findings }: Reader): boolean => {
    for (const issue of findings?.list() ?? []) add(issue, true);
    return !!findings?.list().length;
  };
  warnOf(spreader);

  // From the inside out, so that a table's rule sees only the entries that were kept.
  for (const slot of slots.toReversed()) {
    if (!spots.has(slot) || (slot.isTable && !slot.options.validate)) continue;
    const trial = new Reader(setup);
    const value = resolve(slot, [...below, layer], slot.isTable ? new Reader(setup, true) : trial);
    if (slot.isTable) trial.validate(slot.field, value, spots.at(slot) ?? slot);
    if (!warnOf(trial)) continue;
    for (const inner of slots) if (inner.isIn(slot)) spots.set(inner, undefined);
  }
}
