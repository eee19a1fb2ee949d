import { defaults, inRange, keepsRule, leaves } from "./app.js";

/**
 * Where values come from, as plain data, so that a change can be tried on a copy.
 *
 * Each entry has a pile of frames: the program's own, then one for each stub. A frame may have a
 * `stub`, and a `change` made since it was laid. An empty change is a revert. Others have some of:
 *
 * - `value`: all of the entry, pinned
 * - `from`: what was shown before the first unsaved write
 * - `keys`: the unsaved keys of the map, each with its `from` and `value`
 * - `shadowed`: the saved `value`, or keys of the map, that the higher source hides
 * - `save`: what a save does to an entry with no keys, "write" or "remove"
 * - `chosen`: it was `set` directly, so it is saved even if the higher source gives the same
 * - `follows`: the list's `value` is there only as long as it differs from `from`
 * - `unset`: the writable source's value is hidden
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

const givesValue = (change) =>
  "value" in change || Object.keys({ ...change.keys, ...change.shadowed }).length > 0;

function overridden(path, change, below) {
  if ("value" in change) return change.value;
  if (path !== "limits") return change.shadowed?.value;
  return withKeys(withKeys(below, change.shadowed), change.keys);
}

/** A map with some keys changed. A change with no value removes its key. */
export function withKeys(map, keys) {
  if (!keys) return map;
  const changed = Object.entries(keys).map(([key, { value }]) => [key, value]);
  const all = Object.entries({ ...map, ...Object.fromEntries(changed) });
  return Object.fromEntries(all.filter(([, value]) => value !== undefined));
}

/** Maps laid over each other, from the lowest. A null removes its key. */
function merged(maps) {
  const all = Object.entries(Object.assign({}, ...maps));
  return Object.fromEntries(all.filter(([, value]) => value !== null));
}

/** The value in force, then those that it shadows. */
export function origins(state, path) {
  const top = topOf(state, path);
  // A map merges with the sources below it, but not with its default. Its origin shows the result.
  const given = givenBy(state, path).map(({ source, value }, rank, all) => {
    const below = all.slice(rank).map((origin) => origin.value);
    return { source, value: path === "limits" ? merged(below.reverse()) : value };
  });
  const below = given[0]?.value ?? defaults[path];
  const value = overridden(path, top, below);
  const all = givesValue(top) ? [{ source: "override", value }, ...given] : given;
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
