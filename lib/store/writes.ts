import { type RawValue, written } from "../schema/raw-value.js";
import { same } from "../schema/values.js";
import type { Cell } from "./cell.js";
import { announce, rewrite } from "./commit.js";
import type { State } from "./state.js";
import { checkUnlocked, eachMember, transact } from "./transaction.js";
import { overrideOf, updateTo, updateUnder } from "./updates.js";

/** Overrides an entry, or each entry of a table. */
export function set(state: State, cell: Cell, value: unknown, silent: boolean): void {
  const loud = !silent && !state.silent && !state.locked;
  if (loud && (cell.accepts?.(value) || startRewriting(state, cell, value))) {
    rewrite(state, cell, value);
  } else setChecked(state, cell, value, silent);
}

/** Most writes are of a plain value that no rule looks at. They need no checker, and one override. */
function startRewriting(state: State, cell: Cell, value: unknown): boolean {
  const { holds, ruled } = cell.node;
  if (ruled || !holds?.(value) || state.unannounced.has(cell)) return false;
  cell.override = overrideOf(cell, "write", value, undefined);
  cell.accepts = holds;
  return true;
}

function setChecked(state: State, cell: Cell, input: unknown, silent: boolean): void {
  transact(state, silent, (updates, checker) => {
    const stage = (target: Cell, at: RawValue | undefined): void => {
      if (target.members) {
        eachMember(target, at ?? written(target.node, {}), checker, stage);
        return;
      }
      const update = updateTo(target, at, checker, "write");
      // What a table's input leaves out goes back to its default, which is no reason to pin it.
      if (at || !same(target.node.field, target.value, update.value)) updates.push(update);
    };
    stage(cell, written(cell.node, input));
  });
}

/** Drops the overrides at or below a cell. */
export function revert(state: State, cell: Cell): void {
  transact(state, false, (updates, checker) => {
    for (const leaf of cell.leaves()) {
      if (leaf.override) updates.push(updateUnder(state, leaf, undefined, checker));
    }
  });
}

/** Drops the overrides at or below a cell, and hides what the writable source has there. */
export function unset(state: State, cell: Cell): void {
  const writable = state.writableRank() >= 0;
  transact(state, false, (updates, checker) => {
    for (const leaf of cell.leaves()) {
      const override = writable ? overrideOf(leaf, "remove", undefined, undefined) : undefined;
      updates.push(updateUnder(state, leaf, override, checker));
    }
  });
}

/** Announces the silent changes. */
export function notify(state: State): void {
  checkUnlocked(state);
  if (!state.unannounced.size) return;
  state.afterWrite?.();
  announce(state, [...state.unannounced.keys()]);
}
