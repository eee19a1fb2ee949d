import { defaults, inRange, keepsRule, leaves } from "./app.js";

/**
 * Where values come from, as plain data, so that a change can be tried on a copy.
 *
 * Each entry has a pile of frames: the program's own, then one for each stub. A frame may have a
 * `stub`, and a `change` made since it was laid: `{ value, from }`, `{ unset }`, both, or neither
 * (a revert).
 */
export const initialState = (sources) => ({
  sources: structuredClone(sources),
  frames: Object.fromEntries(leaves.map((path) => [path, [{}]])),
});

export function topOf(state, path) {
  const { change, stub } = state.frames[path].at(-1);
  return change ?? stub ?? {};
}

/** What the program has done to an entry, stubs aside. */
export const changeOf = (state, path) =>
  state.frames[path].findLast(({ change }) => change)?.change ?? {};

/** What each source gives for an entry, from high to low. */
function givenBy(state, path) {
  const names = changeOf(state, path).unset ? ["high", "low"] : ["high", "user", "low"];
  return names
    .filter((source) => path in state.sources[source])
    .map((source) => ({ source, value: state.sources[source][path] ?? undefined }));
}

/** The value in force, then those that it shadows. */
export function origins(state, path) {
  const top = topOf(state, path);
  // A map merges with the sources below it, but not with its default. Its origin shows the result.
  const given = givenBy(state, path).map(({ source, value }, rank, all) => {
    const below = all.slice(rank).map((origin) => origin.value);
    return { source, value: path === "limits" ? Object.assign({}, ...below.reverse()) : value };
  });
  const all = "value" in top ? [{ source: "override", value: top.value }, ...given] : given;
  // Having no default is not a value to shadow.
  if (!all.length || defaults[path] !== undefined) {
    all.push({ source: "default", value: defaults[path] });
  }
  return all;
}

export const valuesOf = (state) =>
  Object.fromEntries(leaves.map((path) => [path, origins(state, path)[0].value]));

/** Ranges hold in every source, even where shadowed. Only a value that was unset is excused. */
export function isValid(state) {
  const values = valuesOf(state);
  const given = leaves.flatMap((path) =>
    givenBy(state, path).map(({ value }) => ({ [path]: value })),
  );
  return [...given, values].every(inRange) && keepsRule(values);
}
