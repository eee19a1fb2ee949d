import { isDeepStrictEqual as equal } from "node:util";
import { defaults, leaves } from "./app.js";
import { Refusal } from "./outcomes.js";

/** `target`, with what differs between `before` and `after`. */
export function patched(target, before, after) {
  const result = { ...target };
  for (const key of Object.keys({ ...before, ...after })) {
    if (equal(before[key], after[key])) continue;
    if (after[key] === undefined) delete result[key];
    else if (key !== "limits" || !before[key]) result[key] = after[key];
    else result[key] = patched(result[key], before[key], after[key]);
  }
  return result;
}

/** What is written over a stub is not saved, just as the stub is not. */
const ownChange = (state, path) => state.frames[path][0].change ?? {};

export const unsaved = (state) =>
  leaves.filter((path) => {
    const change = ownChange(state, path);
    return !change.saved && (change.unset || "value" in change);
  });

/** Moves the unsaved changes into the writable source's layer. */
export function absorb(state) {
  const { low, user, high } = state.sources;
  for (const path of unsaved(state)) {
    const change = ownChange(state, path);
    if (change.unset) delete user[path];
    if ("value" in change) {
      const value = path === "limits" ? savedMap(change, user.limits, low.limits) : change.value;
      // A cleared optional is stored as null only where there is a lower value to clear.
      if (value !== undefined) user[path] = value;
      else if (path === "proxy" && (user.proxy === null || low.proxy)) user[path] = null;
      else delete user[path];
    }
    const staysAnOverride = "value" in change && path in high;
    for (const frame of state.frames[path]) {
      if (frame.change === change)
        frame.change = staysAnOverride ? { ...change, unset: false, saved: true } : {};
    }
  }
}

/** Only the keys that the program changed are written, but for the default's, which would be lost. */
function savedMap({ from, value }, own, lower) {
  const present = own || lower ? { ...lower, ...own } : defaults.limits;
  if (own && equal(present, value)) return own;
  const goal = patched(present, from, value);
  if (Object.keys(lower ?? {}).some((key) => !(key in goal))) throw new Refusal();
  const written = patched(own, from, value);
  if (own) return written;
  const isEmpty = Object.keys(written).length === 0;
  if (lower) return isEmpty ? undefined : written;
  return isEmpty && equal(goal, present) ? undefined : goal;
}
