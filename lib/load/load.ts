import type { Problem } from "../issues/issue.js";
import { Checker } from "../schema/checker.js";
import { Findings } from "../schema/findings.js";
import { type Layer, spread } from "./layer.js";
import type { Loader } from "./loader.js";
import { fold, resolve } from "./resolve.js";
import { type LoadResult, readSource, type Steps } from "./result.js";
import type { LoadContext, Source } from "./source.js";

/**
 * Loads the sources, the dependent ones last. With `stale`, the others keep their previous
 * reading, so that one source's change does not catch another in the middle of its own.
 */
export function* readSources(
  loader: Loader,
  previous: readonly LoadResult[] = [],
  stale?: readonly Source[],
  watched = false,
): Steps<LoadResult[]> {
  const results: LoadResult[] = [];
  const lookup: LoadContext["lookup"] = (path) => {
    const node = loader.nodeAt(path);
    const checker = Checker.lenient(loader);
    const layers = stack(loader, results, checker);
    const source = fold(node, layers, checker)?.at.readOptions.source ?? "default";
    return { value: resolve(node, layers, checker), source };
  };
  for (const index of loader.loadOrder) {
    const source = loader.sources[index] as Source;
    const kept =
      stale && !stale.includes(source) && !source.dependent ? previous[index] : undefined;
    results[index] = kept ?? (yield* readSource(loader, source, lookup, previous[index], watched));
  }
  return results;
}

/** Spreads the results into layers, from the lowest, and hands their problems to the checker. */
export function stack(loader: Loader, results: readonly LoadResult[], checker: Checker): Layer[] {
  const layers: Layer[] = [];
  // Unlike a loop, this skips the sources that have not been read yet.
  results.forEach(({ source, sheets, errors, warnings }) => {
    const name = sheets.at(-1)?.description.name ?? source.name;
    const policy = source.unknownKeys ?? loader.options.unknownKeys;
    const add = (problem: Problem, warning: boolean): void => {
      const { code, path = "" } = problem;
      if (code === "unknown" && policy === "ignore") return;
      const soft = warning || !!source.forgiving || (code === "unknown" && policy === "warn");
      checker.findings ??= new Findings();
      checker.findings.add(
        { ...problem, path, source: problem.source ?? name },
        layers.length,
        soft,
      );
      if (!soft && (path || code !== "unknown"))
        checker.findings.markUnknown(path || loader.mountOf(source).path);
    };
    for (const problem of errors) add(problem, false);
    for (const problem of warnings) add(problem, true);

    for (const sheet of sheets) {
      const own = source.forgiving ? new Checker(loader) : checker;
      const layer = spread(loader, source, sheet, layers.length, own);
      if (source.forgiving) forgive(loader, layer, layers, own, add);
      layers.push(layer);
    }
  });
  return layers;
}

/** Takes out of a new layer each value that would fail the load, with a warning. */
function forgive(
  loader: Loader,
  layer: Layer,
  below: readonly Layer[],
  spreader: Checker,
  add: (problem: Problem, warning: boolean) => void,
): void {
  const { nodes } = loader.layout;
  const { rawValues } = layer;
  const warnOf = ({ findings }: Checker): boolean => {
    for (const issue of findings?.list() ?? []) add(issue, true);
    return !!findings?.list().length;
  };
  warnOf(spreader);

  // From the inside out, so that a table's rule sees only the entries that were kept.
  for (const node of nodes.toReversed()) {
    if (!rawValues.has(node) || (node.isTable && !node.options.validate)) continue;
    const trial = new Checker(loader);
    const value = resolve(node, [...below, layer], node.isTable ? Checker.lenient(loader) : trial);
    if (node.isTable) trial.validate(node.field, value, rawValues.at(node) ?? node);
    if (!warnOf(trial)) continue;
    for (const inner of nodes) if (inner.isIn(node)) rawValues.set(inner, undefined);
  }
}
