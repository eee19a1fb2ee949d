import type { Layer } from "../layers/layer.js";
import { stack } from "../layers/load.js";
import type { Reading } from "../layers/reading.js";
import { resolve } from "../layers/resolve.js";
import { unchangedBetween } from "../layers/unchanged.js";
import { Reader } from "../schema/reader.js";
import type { Cell, Override } from "./cell.js";
import type { Update } from "./commit.js";
import type { State } from "./state.js";
import { checkTables, whileLocked } from "./transaction.js";
import { updateUnder } from "./updates.js";

interface Adoption {
  /** The override that each entry is to have. By default, the one it has. */
  overrideOf?(cell: Cell): Override | undefined;
  /** Leave out the entries whose text is as it was. */
  readonly onlyNews?: boolean;
}

/**
 * Checks readings and makes them the store's layers. Returns the updates to commit, or throws and
 * changes nothing.
 */
export function adopt(
  state: State,
  readings: readonly Reading[],
  { overrideOf = (cell) => cell.override, onlyNews }: Adoption,
): Update[] {
  const updates: Update[] = [];
  settle(state, readings, (layers, reader) => {
    // A warning that is not found again would be reported anew the next time.
    const isOld =
      onlyNews && !state.hasWarnings ? unchangedBetween(state.layers, layers) : undefined;
    for (const slot of state.setup.layout.slots) {
      if (slot.isTable || isOld?.(slot)) continue;
      const cell = state.cells.at(slot);
      updates.push(updateUnder(state, cell, overrideOf(cell), reader, layers));
    }
    checkTables(updates, reader, layers);
  });
  return updates;
}

/** `adopt` for a new store. Nobody can see it yet, so its entries take their values uncommitted. */
export function adoptFirst(state: State, readings: readonly Reading[]): void {
  const { cells, setup } = state;
  settle(state, readings, (layers, reader) => {
    const ruled: Pick<Update, "cell" | "value">[] = [];
    for (const slot of setup.layout.slots) {
      if (slot.isTable) continue;
      reader.memo = undefined;
      const value = resolve(slot, layers, reader);
      cells.load(slot, value, reader.memo);
      if (slot.ruled) ruled.push({ cell: cells.at(slot), value });
    }
    checkTables(ruled, reader, layers);
  });
}

/** Stacks the readings, has `check` read the entries, and keeps the layers if nothing is wrong. */
function settle(
  state: State,
  readings: readonly Reading[],
  check: (layers: readonly Layer[], reader: Reader) => void,
): void {
  const reader = new Reader(state.setup);
  const layers = whileLocked(state, () => {
    const stacked = stack(state.setup, readings, reader);
    check(stacked, reader);
    return stacked;
  });
  state.reportWarnings(reader.findings?.list(true) ?? []);
  const cause = readings.find((reading) => reading.errors.length && reading.cause)?.cause;
  reader.findings?.throwErrors(cause ? { cause } : undefined);
  state.readings = readings;
  state.layers = layers;
  for (const { listeners, sheets } of readings)
    for (const listener of listeners) listener(sheets)?.catch((error) => state.reportError(error));
}
