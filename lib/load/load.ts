import type { Problem } from "../issues/issue.js";
import { Checker } from "../schema/checker.js";
import { Findings } from "../schema/findings.js";
import type { SettingNode } from "../schema/setting.js";
import { same } from "../schema/values.js";
import { type Layer, spread } from "./layer.js";
import type { Loader } from "./loader.js";
import { fold, resolve } from "./resolve.js";
import { type LoadResult, type Request, readSource, type Steps } from "./result.js";
import type { LoadContext, Sheet, Source } from "./source.js";

/** Loads the sources of a new store, the dependent ones last. */
export function* readSources(loader: Loader): Steps<LoadResult[]> {
  const results: LoadResult[] = [];
  for (const index of loader.loadOrder) {
    results[index] = yield* readOne(loader, results, index, { watched: false });
  }
  return results;
}

function lookupIn(loader: Loader, results: readonly LoadResult[]): LoadContext["lookup"] {
  return (path) => {
    const node = loader.nodeAt(path);
    const checker = Checker.lenient(loader);
    const layers = stack(loader, results, checker);
    const source = fold(node, layers, checker)?.at.readOptions.source ?? "default";
    return { value: resolve(node, layers, checker), source };
  };
}

/** The `lookup` of the source at `index`, which sees the sources that are loaded before it. */
function lookupFor(
  loader: Loader,
  results: readonly LoadResult[],
  index: number,
): LoadContext["lookup"] {
  const earlier: LoadResult[] = [];
  for (const other of loader.loadOrder.slice(0, loader.loadOrder.indexOf(index))) {
    earlier[other] = results[other] as LoadResult;
  }
  return lookupIn(loader, earlier);
}

/** Loads the source at `index` alone, beside the results of the others. */
export function readOne(
  loader: Loader,
  results: readonly LoadResult[],
  index: number,
  how: Pick<Request, "watched" | "load" | "scope">,
): Steps<LoadResult> {
  const lookup = lookupFor(loader, results, index);
  const request = { ...how, lookup, previous: results[index] };
  return readSource(loader, loader.sources[index] as Source, request);
}

/** Whether an entry that the source at `index` has looked up has another value now. */
export function lookupsChanged(
  loader: Loader,
  results: readonly LoadResult[],
  index: number,
): boolean {
  const lookup = lookupFor(loader, results, index);
  return [...(results[index]?.lookups ?? [])].some(
    ([path, value]) => !same(loader.nodeAt(path).field, value, lookup(path).value),
  );
}

/** Turns the results into layers, from the lowest, and hands their problems to the checker. */
export function stack(loader: Loader, results: readonly LoadResult[], checker: Checker): Layer[] {
  const layers: Layer[] = [];
  // Unlike a loop, this skips the sources that have not been read yet.
  results.forEach(({ source, sheets, older = [], errors, warnings, failed }) => {
    const name = sheets.at(-1)?.description.name ?? source.name;
    const policy = source.unknownKeys ?? loader.options.unknownKeys;
    const add = (problem: Problem, warning: boolean): void => {
      const { code, path = "" } = problem;
      if (code === "unknown" && policy === "ignore") return;
      const forgiven = source.forgiving === "values" ? !failed : !!source.forgiving;
      const soft = warning || forgiven || (code === "unknown" && policy === "warn");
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

    // Older and newer data may have different numbers of layers, so they are paired from the top.
    const versions = [...older.map((data) => data.sheets), sheets];
    for (let depth = -Math.max(...versions.map(({ length }) => length)); depth < 0; depth++) {
      const own = source.forgiving ? new Checker(loader) : checker;
      const layer = versions
        .map((some, age) => {
          const sheet = some.at(depth) ?? { ...(some[0] as Sheet), data: undefined };
          return spread(loader, source, sheet, layers.length, age ? Checker.lenient(loader) : own);
        })
        .reduce((old, newer, age) => withSaved(loader, old, newer, older[age - 1]?.replaced));
      if (source.forgiving) forgive(loader, layer, layers, own, add);
      layers.push(layer);
    }
  });
  return layers;
}

/** The newer layer, but with the older one's values for the entries that were not saved. */
function withSaved(
  { layout }: Loader,
  { rawValues }: Layer,
  newer: Layer,
  saved: ReadonlySet<SettingNode> | undefined,
): Layer {
  for (const node of layout.nodes) {
    const isNew = saved?.has(node) || (node.isTable && !rawValues.has(node));
    if (isNew) rawValues.set(node, newer.rawValues.at(node));
  }
  return { ...newer, rawValues };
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
  for (const warning of spreader.findings?.list(true) ?? []) add(warning, true);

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
