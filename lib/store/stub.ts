import { type Spot, written } from "../schema/spot.js";
import type { Cell, Override } from "./cell.js";
import { commit } from "./commit.js";
import type { State } from "./state.js";
import { eachMember, prepare } from "./transaction.js";
import { updateTo, updateUnder } from "./updates.js";

/** The stub that an override is, or was written over. */
function stubOf(override: Override | undefined): Override | undefined {
  return override?.action === "stub" ? override : override?.under;
}

/** When each stub was made, as a count. */
const ages = /* @__PURE__ */ new WeakMap<object, number>();
let made = 0;

/** Whether a later stub lies over this one. */
function isCovered(stubbed: Override, top: Override | undefined): boolean {
  return (ages.get(stubOf(top) ?? stubbed) as number) > (ages.get(stubbed) as number);
}

/** Overrides some entries with values that are never saved. Returns a function that undoes it. */
export function stub(state: State, partial: unknown): () => void {
  const { silent } = state;
  const stubs = prepare(state, (updates, reader) => {
    const stage = (target: Cell, at: Spot | undefined): void => {
      if (at && target.members) eachMember(target, at, reader, stage);
      else if (at) updates.push(updateTo(target, at, reader, "stub"));
    };
    stage(state.root, written(state.root.slot, partial));
  });
  for (const { override } of stubs) ages.set(override as Override, made++);
  commit(state, stubs, state.causeOfWrite(silent));

  return () => {
    const restored = prepare(state, (updates, reader) => {
      for (const { cell, override } of stubs) {
        // Stubs may be restored in any order: a later one stays until its own turn.
        if (!override || override.done || isCovered(override, cell.override)) continue;
        let below = override.under;
        while (stubOf(below)?.done) below = stubOf(below)?.under;
        updates.push(updateUnder(state, cell, below, reader));
      }
    });
    for (const { override } of stubs) if (override) override.done = true;
    commit(state, restored, state.causeOfWrite(silent));
  };
}
