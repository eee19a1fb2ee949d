import { afterWrite } from "../save/override.js";
import { type RawValue, written } from "../schema/raw-value.js";
import type { SettingNode } from "../schema/setting.js";
import type { Cell } from "./cell.js";
import { announce, rewrite } from "./commit.js";
import type { State } from "./state.js";
import { checkUnlocked, eachMember, transact } from "./transaction.js";
import { unsetting, updateTo, updateUnder } from "./updates.js";

/** Overrides an entry, or each entry of a table. */
export function set(state: State, cell: Cell, value: unknown, silent: boolean): void {
  state.catchUp();
  const loud = !silent && !state.silent && !state.locked;
  if (loud && (cell.accepts?.(value) || startRewriting(state, cell, value))) {
    rewrite(state, cell, value);
  } else setChecked(state, cell, value, silent);
}

/** Most writes are of a plain value that no rule or fallback looks at. They need no checker, and one override. */
function startRewriting(state: State, cell: Cell, value: unknown): boolean {
  const { holds, ruled } = cell.node;
  if (ruled || !holds?.(value) || state.unannounced.has(cell)) return false;
  const { withFallbacks } = state.loader.layout;
  if (withFallbacks.some(({ fallsBackOn }) => cell.node.isIn(fallsBackOn as SettingNode)))
    return false;
  const write = { before: cell.value, after: value, written: value, inputs: [] };
  cell.override = afterWrite(cell.node.field, cell.override, write, "set", state.home);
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
      const update = updateTo(state, target, at, checker, target === cell ? "set" : "inTable");
      if (update) updates.push(update);
    };
    stage(cell, written(cell.node, input));
  });
}

/** Drops the overrides at or below a cell. */
export function revert(state: State, cell: Cell): void {
  transact(state, false, (updates, checker) => {
    for (const leaf of cell.node.isTable ? state.cells.made : [cell]) {
      if (leaf.override && leaf.node.isIn(cell.node))
        updates.push(updateUnder(state, leaf, undefined, checker));
    }
  });
}

/** Drops the overrides at or below a cell, and hides what the writable source has there. */
export function unset(state: State, cell: Cell): void {
  transact(state, false, (updates, checker) => {
    for (const leaf of cell.leaves()) updates.push(unsetting(state, leaf, checker));
  });
}

/** Announces the silent changes. */
export function notify(state: State): void {
  checkUnlocked(state);
  state.catchUp();
  if (!state.unannounced.size) return;
  announce(state, [...state.unannounced.keys()], "program");
}
