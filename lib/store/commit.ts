import { batch } from "@preact/signals-core";
import type { ParsedInputs } from "../schema/checker.js";
import { reuse } from "../schema/values.js";
import type { Cell, Override } from "./cell.js";
import type { Cause, State } from "./state.js";

/** The next state of one entry. */
export interface Update {
  readonly cell: Cell;
  readonly value: unknown;
  readonly inputs: ParsedInputs | undefined;
  readonly override: Override | undefined;
}

/** Swaps checked values in, and tells whoever should know. */
export function commit(state: State, updates: readonly Update[], cause: Cause): void {
  const news = updates.filter((update) => swap(state, update, cause)).map(({ cell }) => cell);
  if (cause === "program") state.afterWrite?.();
  if (news.length) announce(state, news);
}

/** `commit` for a loud write that needs no check, and leaves the entry's override as it is. */
export function rewrite(state: State, cell: Cell, value: unknown): void {
  const changed = value !== cell.value;
  if (changed) cell.assign(value);
  state.afterWrite?.();
  if (!changed) return;
  // If only its own effects listen, it needs no list and no batch.
  if (state.receivers.idle && !cell.inWatchedTable) wake(state, cell);
  else announce(state, [cell]);
}

/** Wakes the effects and receivers of these entries, and of the tables around them. */
export function announce(state: State, cells: readonly Cell[]): void {
  batch(() => {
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
  });
}

/** Gives an entry its next state. Returns whether that is to be announced. */
function swap(state: State, update: Update, cause: Cause): boolean {
  const { unannounced } = state;
  const { cell, value: next } = update;
  const value = cell.node.holds ? next : reuse(cell.node.field, cell.value, next);
  const changed = !Object.is(value, cell.value);
  if (changed && cause === "silent" && !unannounced.has(cell)) unannounced.set(cell, cell.override);
  cell.override = update.override;
  cell.inputs = update.inputs;
  if (!changed) return cause === "program" && unannounced.has(cell);
  cell.assign(value);
  if (cause === "silent") state.silentChanges++;
  return cause !== "silent";
}

function wake({ unannounced, onceSilent, receivers }: State, cell: Cell): void {
  if (unannounced.size && unannounced.delete(cell)) onceSilent.add(cell);
  // With the value as the token, a batch that undoes its change wakes no effect. But after a
  // silent change, subscribers may have seen any value.
  const token = onceSilent.size && onceSilent.has(cell) ? {} : cell.value;
  receivers.tell(cell);
  cell.entry?.announce(token);
}
