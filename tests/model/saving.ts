import { isDeepStrictEqual as equal } from "node:util";
import { defaults, leaves } from "./app.js";
import { withKeys } from "./layers.js";
import { Refusal } from "./outcomes.js";

/** The change that a write leaves. One that ends where the writes began has nothing to save. */
export function afterWrite(path, last, { before, value, manner, given }) {
  const { unset, shadowed } = last;
  if (path === "limits") {
    const keys = structuredClone(last.keys ?? {});
    // Until the map is pinned, its changes are measured against what the sources give now.
    const base = withKeys(given, shadowed);
    if (!("value" in last)) for (const key of Object.keys(keys)) keys[key].from = base[key];
    for (const key of Object.keys({ ...before, ...value })) {
      if (before[key] === value[key]) continue;
      keys[key] = { from: key in keys ? keys[key].from : before[key], value: value[key] };
      if (keys[key].from === value[key]) delete keys[key];
    }
    const pinned = manner === "set" || "value" in last;
    return { unset, shadowed, keys, ...(pinned && { value }) };
  }

  // A single value is measured against what the sources give now, and a list against its start.
  const start = "from" in last ? last.from : before;
  const from = path === "tags" ? start : shadowed ? shadowed.value : given;
  const change = { unset, shadowed, from, value };
  if (path === "tags") {
    const follows = manner === "modify" && (last.follows || !("value" in last));
    if (!equal(from, value)) return { ...change, follows, save: "write" };
    return follows ? { unset } : change;
  }
  if (manner === "set") return { ...change, save: "write", chosen: true };
  if (equal(before, value)) return { ...change, save: last.save, chosen: last.chosen };
  if (equal(from, value)) return change;
  return { ...change, save: manner === "leftOut" ? "remove" : "write" };
}

/** What is written over a stub is not saved, just as the stub is not. */
const ownChange = (state, path) => state.frames[path][0].change ?? {};

export const unsaved = (state) =>
  leaves.filter((path) => Object.keys(ownChange(state, path)).some((key) => key !== "shadowed"));

export function hasWork(state, path) {
  const { unset, save, keys = {} } = ownChange(state, path);
  return unset || save || Object.keys(keys).length > 0;
}

/** What the writable source holds once the unsaved changes are merged into `stored`. */
export function saved(state, stored) {
  const { low, high } = state.sources;
  const user = structuredClone(stored);
  for (const path of leaves.filter((path) => hasWork(state, path))) {
    const change = ownChange(state, path);
    const { unset, save, value, keys = {} } = change;
    if (unset || save === "remove") delete user[path];
    if (save === "remove" && path in low && low[path] !== value) throw new Refusal();
    if (Object.keys(keys).length) user[path] = savedMap(change, user[path], low[path], high[path]);
    // A cleared optional is stored as null where there is a lower value to clear, or it is already.
    const needsNull = path in low ? low[path] !== null : user[path] === null;
    if (save === "write" && !isUndo(path, change, high))
      user[path] = value ?? (needsNull ? null : undefined);
    if (user[path] === undefined) delete user[path];
  }
  return user;
}

/** To go back from a saved value to the higher source's is not to choose that one. */
const isUndo = (path, { shadowed, chosen, value }, high) =>
  shadowed && !chosen && path in high && (high[path] ?? undefined) === value;

/** Only the keys that the program changed are written, but for the default's, which would be lost. */
function savedMap({ keys, shadowed, value: pinned }, own, lower, higher) {
  if (!own && !lower && !higher) return withKeys(defaults.limits, keys);
  const changes = Object.entries(keys);
  // To give a higher source's value another key is to copy it.
  const taken = changes.flatMap(([key, { value }]) => (value === undefined ? [higher?.[key]] : []));
  // In a pinned map a key stays new, though a source has come to give it too.
  const isNew = (key) =>
    pinned ? keys[key].from === undefined : { ...lower, ...own, ...higher }[key] == null;
  const isCopy = ([key, { value }]) => value !== undefined && isNew(key) && taken.includes(value);
  if (changes.some(isCopy)) throw new Refusal();
  const isHighers = ([key, { value }]) =>
    shadowed && value !== undefined && value === higher?.[key];
  const map = withKeys(own, Object.fromEntries(changes.filter((change) => !isHighers(change))));
  for (const [key, { value }] of changes) {
    if (value === undefined && lower?.[key] !== undefined) map[key] = null;
  }
  return own || Object.keys(map).length ? map : undefined;
}

/** The store takes in the saved entries of `user`. What the higher source hides stays an override. */
export function absorb(state, paths, user?) {
  const { sources } = state;
  for (const path of paths) {
    const change = ownChange(state, path);
    if (user && hasWork(state, path)) {
      if (path in user) sources.user[path] = user[path];
      else delete sources.user[path];
    }
    const shadowed = user ? hiddenPart(path, change, sources.high) : change.shadowed;
    const rest = shadowed ? { shadowed } : {};
    for (const frame of state.frames[path]) if (frame.change === change) frame.change = rest;
  }
}

function hiddenPart(path, change, high) {
  const { keys, shadowed, value, save } = change;
  if (path !== "limits" && save && isUndo(path, change, high)) return;
  if (path !== "limits") return path in high && (save ? { value } : shadowed);
  const hidden = Object.entries({ ...shadowed, ...keys }).filter(
    ([key, { value }]) => high.limits?.[key] !== undefined && high.limits[key] !== value,
  );
  return hidden.length && Object.fromEntries(hidden);
}
