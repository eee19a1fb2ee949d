import type { Override } from "../save/override.js";
import { type RawValue, written } from "../schema/raw-value.js";
import type { Cell } from "./cell.js";
import { commit } from "./commit.js";
import type { State } from "./state.js";
import { eachMember, prepare } from "./transaction.js";
import { stubbedWith, updateUnder } from "./updates.js";

/** The override that had last been announced when an entry's first stub was laid. */
const lastAnnounced = /* @__PURE__ */ new WeakMap<Cell, Override | undefined>();

/** Overrides some entries with values that are never saved. Returns a function that undoes it. */
export function stub(state: State, partial: unknown): () => void {
  const { silent, unannounced } = state;
  const stubs = prepare(state, (updates, checker) => {
    const stage = (target: Cell, at: RawValue | undefined): void => {
      if (at && target.members) eachMember(target, at, checker, stage);
      else if (at) updates.push(stubbedWith(state, target, at, checker));
    };
    stage(state.root, written(state.root.node, partial));
  });
  // The other updates are of entries whose fallback has read a stub.
  const laid = stubs.filter(({ override }) => override?.stub);
  const piles = laid.map(({ cell, override }) => {
    const pile = state.stubs.get(cell) ?? [];
    state.stubs.set(cell, pile);
    if (!pile.length) {
      lastAnnounced.set(cell, unannounced.has(cell) ? unannounced.get(cell) : cell.override);
    }
    pile.push(override as Override);
    return { cell, pile, stubbed: override as Override };
  });

  const restore = (): void => {
    const restored = prepare(state, (updates, checker) => {
      for (const { cell, pile, stubbed } of piles) {
        if (pile.at(-1) === stubbed)
          updates.push(updateUnder(state, cell, stubbed.stub?.under, checker));
      }
    });
    const lifted = piles.splice(0);
    for (const { pile, stubbed } of lifted) {
      const position = pile.indexOf(stubbed);
      pile.splice(position, 1);
      // Stubs may be restored in any order: a later one stays until its own turn.
      const later = pile[position];
      if (later?.stub) later.stub.under = stubbed.stub?.under;
    }
    commit(state, restored, state.causeOfWrite(silent));
    // An autosave takes the last announced override, which must not be a stub.
    for (const { cell } of lifted) {
      if (unannounced.has(cell)) unannounced.set(cell, lastAnnounced.get(cell));
    }
  };

  try {
    commit(state, stubs, state.causeOfWrite(silent));
  } catch (error) {
    // An effect or receiver has failed, so the caller gets no function to restore with.
    try {
      restore();
    } catch (failure) {
      state.reportError(failure);
    }
    throw error;
  }
  return restore;
}
