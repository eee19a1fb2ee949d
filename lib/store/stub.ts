import { type Spot, written } from "../schema/spot.js";
import type { Cell, Override } from "./cell.js";
import { commit } from "./commit.js";
import type { State } from "./state.js";
import { eachMember, prepare } from "./transaction.js";
import { updateTo, updateUnder } from "./updates.js";

/** Whether a later stub lies over this one. */
function covers(top: Override | undefined, stubbed: Override | undefined): boolean {
  return !!top?.under && (top.under === stubbed || covers(top.under, stubbed));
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
  commit(state, stubs, state.causeOfWrite(silent));

  return () => {
    const restored = prepare(state, (updates, reader) => {
      for (const { cell, override } of stubs) {
        // Stubs may be restored in any order: a later one stays until its own turn.
        if (override?.done || covers(cell.override, override)) continue;
        let below = override?.under;
        while (below?.action === "stub" && below.done) below = below.under;
        updates.push(updateUnder(state, cell, below, reader));
      }
    });
    for (const { override } of stubs) if (override) override.done = true;
    commit(state, restored, state.causeOfWrite(silent));
  };
}
