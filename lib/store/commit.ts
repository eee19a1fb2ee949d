import { batch, untracked } from "@preact/signals-core";
import type { Layer } from "../layers/layer.js";
import type { Memo, Reader } from "../schema/reader.js";
import { reuse } from "../schema/values.js";
import type { Cell, Override } from "./cell.js";
import type { State } from "./state.js";

/** The next state of one entry. */
export interface Update {
  readonly cell: Cell;
  readonly value: unknown;
  readonly memo: Memo | undefined;
  readonly override: Override | undefined;
}

/** Who makes a commit. Only the program's own announce an entry that they leave equal. */
export type Cause = "program" | "silent" | "sources";

/** Runs the app's code, which must not write to the store or subscribe the running effect. */
export function guarded<T>(state: State, run: () => T): T {
  checkUnlocked(state);
  state.locked = true;
  try {
    return untracked(run);
  } finally {
    state.locked = false;
  }
}

export function checkUnlocked(state: State): void {
  if (state.locked) {
    throw new TypeError(
      "The store cannot be written to inside a recipe or rule. Change the draft instead.",
    );
  }
}

/** Runs the rules of the tables around the updates, on the values that they would have. */
export function checkTables(
  updates: readonly Update[],
  reader: Reader,
  layers: readonly Layer[] = [],
): void {
  const staged = new Map<Cell, unknown>();
  const touched = new Set<Cell>();
  for (const { cell, value } of updates) {
    if (!cell.slot.ruled) continue;
    staged.set(cell, value);
    for (let inner = cell; inner.parent && inner.slot.ruled; inner = inner.parent)
      touched.add(inner.parent);
  }
  const preview = (cell: Cell): unknown => {
    if (!cell.members) return staged.has(cell) ? staged.get(cell) : cell.value;
    if (!touched.has(cell)) return cell.read();
    const value = cell.compose(preview);
    const { slot } = cell;
    // A rule is blamed on the highest source that has a hand in the table.
    const spot = layers.findLast(({ spots }) => spots[slot.index])?.spots[slot.index];
    if (slot.options.validate) reader.validate(slot.field, value, spot ?? slot);
    return value;
  };
  for (const table of touched) if (!table.slot.ruled) preview(table);
}

/** Swaps checked values in, and tells whoever should know. Every change passes through here. */
export function commit(state: State, updates: readonly Update[], cause: Cause): void {
  const { unannounced } = state;
  const news: Cell[] = [];
  for (const { cell, value: next, memo, override } of updates) {
    const value = reuse(cell.slot.field, cell.value, next);
    const changed = !Object.is(value, cell.value);
    if (cause === "silent") {
      if (changed && !unannounced.has(cell)) unannounced.set(cell, cell.override);
    } else if (changed || (cause === "program" && unannounced.has(cell))) news.push(cell);

    cell.override = override;
    cell.memo = memo;
    if (!changed) continue;
    cell.value = value;
    for (let table = cell.parent; table && !table.stale; table = table.parent) table.stale = true;
  }
  if (unannounced.size && state.revision) state.revision.value = state.revision.peek() + 1;
  if (cause === "program") state.afterWrite?.();
  if (news.length) announce(state, news);
}

/** Wakes the effects and receivers of these entries, and of the tables around them. */
export function announce(state: State, cells: readonly Cell[]): void {
  const { unannounced, receivers } = state;
  batch(() => {
    const tables = new Set<Cell>();
    for (const cell of cells) {
      // After a silent change, subscribers may have seen any value, so none can be the token.
      const token = unannounced.delete(cell) ? {} : cell.value;
      receivers.tell(cell);
      cell.entry?.announce(token);
      for (let table = cell.parent; table; table = table.parent) if (table.entry) tables.add(table);
    }
    for (const table of tables) {
      receivers.tell(table);
      table.entry?.announce({});
    }
  });
}
