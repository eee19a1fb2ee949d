import type { ReadonlySignal } from "@preact/signals-core";
import { equal } from "../data/plain.js";
import type { Origin } from "../load/origins.js";
import { givesValue } from "../save/override.js";
import { locate } from "../save/parts.js";
import { derive } from "./derive.js";
import { pick, type Target } from "./steps.js";
import type { EntryOrigin, Explanation } from "./types.js";

/** Where the value of an entry or part came from, and what it hides. */
export function explain({ state, cell, steps }: Target): Explanation {
  state.catchUp();
  const value = pick(cell.read(), steps);
  const { override } = cell;
  const unsaved = locate(override?.change, steps.map(String));
  const saved = locate(override?.shadowed, unsaved.keys);
  const change = unsaved.change ?? saved.change;
  const origins = state.originsUnder(cell, saved.keys, !!change?.unset);

  const isOverridden = steps.length
    ? (change ?? override?.pinned) && !change?.unset
    : cell.leaves().some((leaf) => givesValue(leaf.override));
  if (isOverridden) {
    // What only an override gives has no default to shadow.
    const shadowed = origins.filter(
      (origin) => origin.source !== "default" || origin.value !== undefined,
    );
    return { value, source: "override", shadowed };
  }
  const [winner, ...shadowed] = origins;
  return { ...(winner as Origin), value, shadowed };
}

const origins = /* @__PURE__ */ new WeakMap<object, ReadonlySignal<EntryOrigin>>();

/** The one signal of where an entry's value is from. */
export function originOf(
  entry: ReadonlySignal<unknown>,
  target: Target,
): ReadonlySignal<EntryOrigin> {
  const known = origins.get(entry);
  if (known) return known;
  const { state, cell } = target;

  // The source may change at any commit, but a silent write is not announced by another entry's.
  let token = {};
  const commits = derive(state, () => {
    state.followCommits();
    if (!state.isUnannounced(cell)) token = {};
    return token;
  });
  let last: EntryOrigin | undefined;
  const origin = derive(state, () => {
    commits.value;
    entry.value;
    const { value: _value, shadowed: _shadowed, ...next } = explain(target);
    if (!last || !equal(last, next)) last = Object.freeze(next);
    return last;
  });
  origins.set(entry, origin);
  return origin;
}
