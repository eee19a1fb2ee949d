import type { Override } from "../save/override.js";
import { inOrderOf } from "../schema/key-order.js";
import type { ParsedInputs } from "../schema/parsed-inputs.js";
import { reuse } from "../schema/values.js";
import type { Cell } from "./cell.js";
import { batchInAll, cores } from "./signals.js";
import type { Cause, State } from "./state.js";

/** The next state of one entry. */
export interface Update {
  readonly cell: Cell;
  readonly value: unknown;
  readonly inputs: ParsedInputs | undefined;
  readonly override: Override | undefined;
  /** Each unchanged part of `value` is already the same object as in the present value. */
  readonly reused?: boolean;
}

/** Swaps checked values in, and tells whoever should know. */
export function commit(state: State, updates: readonly Update[], cause: Cause): void {
  const news = updates.filter((update) => swap(state, update, cause)).map(({ cell }) => cell);
  state.commits++;
  if (cause === "silent") state.silentChanges++;
  if (news.length || state.afterCommit.length || state.followers.length)
    announce(state, news, cause);
}

/** `commit` for a write that is not silent, needs no check, and keeps the entry's override. */
export function rewrite(state: State, cell: Cell, value: unknown): void {
  const changed = value !== cell.value;
  if (changed) cell.assign(value);
  state.commits++;
  // If only its own effects listen, it needs no list and no batch.
  const isAlone =
    state.receivers.idle && !(state.hasTableEntries && cell.inWatchedTable) && cores.length < 2;
  if (state.afterCommit.length || state.followers.length || !isAlone) {
    announce(state, changed ? [cell] : [], "program");
  } else if (changed) {
    cell.told = value;
    cell.entry?.announce(tokenFor(state, cell));
  }
}

/** Wakes the effects and receivers of these entries, and of the tables around them. */
export function announce(state: State, cells: readonly Cell[], cause: Cause): void {
  batchInAll(() => {
    // Forks hear first, while the entries still know what was last announced.
    for (const follower of state.followers) follower(cells, cause);
    state.commits++;
    for (const cell of cells) wake(state, cell);
    let last: Cell | undefined;
    for (const { parent } of cells) {
      // Waking a table twice does no harm, so only neighbours are spared it.
      for (let table = parent === last ? undefined : parent; table; table = table.parent) {
        if (!table.entry) continue;
        state.receivers.tell(table);
        table.entry.announce({});
      }
      last = parent;
    }
    for (const listener of state.afterCommit) listener(cause);
  });
}

/** Gives an entry its next state. Returns whether that is to be announced. */
function swap(state: State, update: Update, cause: Cause): boolean {
  const { unannounced } = state;
  const { cell, value: next } = update;
  let value = cell.node.holds || update.reused ? next : reuse(cell.node.field, cell.value, next);
  if (cause === "sources" || !update.override) value = inOrderOf(value, next);
  const changed = !Object.is(value, cell.value);
  if (changed && cause === "silent" && !unannounced.has(cell)) unannounced.set(cell, cell.override);
  cell.override = update.override;
  cell.inputs = update.inputs;
  if (!changed) return cause === "program" && unannounced.has(cell);
  cell.assign(value);
  return cause !== "silent";
}

function wake(state: State, cell: Cell): void {
  const { unannounced, onceSilent, receivers } = state;
  if (unannounced.size && unannounced.delete(cell)) onceSilent.add(cell);
  receivers.tell(cell);
  cell.entry?.announce(tokenFor(state, cell));
}

/**
 * Effects run when this differs from the last time. It is the value, so that a batch that undoes its
 * change wakes none. After a silent write they may have seen any value, so it is a new object.
 */
function tokenFor({ onceSilent }: State, cell: Cell): unknown {
  return onceSilent.size && onceSilent.has(cell) ? {} : cell.value;
}
