import { ConfigError } from "../../issues/config-error.js";
import { writtenFor } from "../../save/change.js";
import { givesValue, type Override } from "../../save/override.js";
import { lostTable, unsetParts } from "../../save/parts.js";
import type { Checker } from "../../schema/checker.js";
import { DRAFT, written } from "../../schema/raw-value.js";
import type { SettingNode } from "../../schema/setting.js";
import { same } from "../../schema/values.js";
import type { Cell } from "../cell.js";
import { announce, commit, type Update } from "../commit.js";
import { placeAt, unsettingPart } from "../part-writes.js";
import { batchInAll } from "../signals.js";
import type { State } from "../state.js";
import { prepare } from "../transaction.js";
import { unsetting, updateTo } from "../updates.js";
import type { ForkState } from "./state.js";

/** The entries that `apply` would change in the parent, in the order of the table. */
export function unapplied(fork: ForkState): Cell[] {
  fork.catchUp();
  const differs = ({ node, value, override }: Cell): boolean =>
    (!!override?.unset && canUnset(fork.parent, node)) ||
    unsetParts(override?.change).length > 0 ||
    (!!override?.change && !same(node.field, fork.cells.inherited(node), value));
  return overridden(fork)
    .filter(differs)
    .sort((a, b) => a.node.index - b.node.index);
}

/** Whether `unset` would find something to drop in a store: an override, or a saved value. */
function canUnset(state: State, node: SettingNode): boolean {
  if (state.cells.at(node).override) return true;
  return state.parent ? canUnset(state.parent, node) : !!state.writable?.rawValues.has(node);
}

/** Why the fork's values are not valid, now that the parent has changed, if they are not. */
export function faultOf(fork: ForkState): ConfigError | undefined {
  try {
    prepare(fork, (updates, checker) => {
      for (const cell of fork.cells.made) {
        const { node, value, inputs, override } = cell;
        if (!givesValue(override) && !override?.unset) continue;
        checkStillThere(fork, cell, checker);
        checker.remembered = [inputs];
        checker.accept(node.field, written(node, value, DRAFT));
        updates.push({ cell, value, inputs, override, reused: true });
      }
    });
    return undefined;
  } catch (error) {
    if (error instanceof ConfigError) return error;
    throw error;
  }
}

/** Makes the fork's changes in its parent, as one commit, and drops them from the fork. */
export function apply(fork: ForkState): void {
  const { parent } = fork;
  const changed = unapplied(fork);
  const updates = prepare(parent, (staged, checker) => {
    for (const cell of changed) {
      checkStillThere(fork, cell, checker);
      staged.push(...updateFrom(fork, cell, checker));
    }
  });
  const cause = parent.causeOfWrite(fork.silent);
  const dropped = overridden(fork);
  batchInAll(() => {
    for (const cell of dropped) cell.override = undefined;
    commit(parent, updates, cause);
    fork.catchUp(true);
    if (cause === "silent") fork.silentChanges++;
    else announce(fork, dropped, cause);
  });
}

/** The entries with an override. Neither a stub nor what is written over it is applied. */
function overridden({ cells, stubs }: ForkState): Cell[] {
  return cells.made.filter((cell) => cell.override && !stubs.get(cell)?.length);
}

/** Refuses an edit of a table that the parent has lost: it would copy the rest, from any source. */
function checkStillThere({ cells, stubs }: ForkState, cell: Cell, checker: Checker): void {
  const { node, override } = cell;
  // After an unset, the change is to what the other sources give.
  const given = override?.unset ? override.from : cells.inherited(node);
  const keys = override?.change && lostTable(node.field, override.change, given);
  if (!keys || stubs.get(cell)?.length) return;
  const problem = "it was removed or replaced after the fork had edited it. Revert it in the fork";
  checker.reportInvalid(placeAt(cell, keys), problem);
}

function updateFrom({ parent }: ForkState, own: Cell, checker: Checker): Update[] {
  const { node, value, inputs } = own;
  const { change, unset } = own.override as Override;
  const cell = parent.cells.at(node);
  const start = unset ? unsetting(parent, cell, checker) : undefined;
  if (!change) return start ? [start] : [];

  const input = change.leftOut ? undefined : written(node, value, DRAFT);
  const spelt = { inputs, spelling: writtenFor(node.field, change) };
  const update = updateTo(
    parent,
    cell,
    input,
    checker,
    change.chosen ? "set" : "part",
    spelt,
    start,
  );
  if (!update?.override) return update ? [update] : [];
  const override = unsetParts(change).reduce(
    (marked, keys) => unsettingPart(cell, marked, keys),
    update.override,
  );
  return [{ ...update, override }];
}
