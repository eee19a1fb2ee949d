import { stack } from "../layers/load.js";
import type { Reading } from "../layers/reading.js";
import { unchangedBetween } from "../layers/unchanged.js";
import { Reader } from "../schema/reader.js";
import type { Cell, Override } from "./cell.js";
import type { Update } from "./commit.js";
import type { State } from "./state.js";
import { checkTables, whileLocked } from "./transaction.js";
import { updateUnder } from "./updates.js";

interface Adoption {
  /** Given each entry's update on the way. It counts only if nothing is thrown. */
  take?(update: Update): void;
  /** The override that each entry is to have. By default, the one it has. */
  overrideOf?(cell: Cell): Override | undefined;
  /** Leave out the entries whose text is as it was. */
  readonly onlyNews?: boolean;
}

/** Checks readings and makes them the store's layers, or throws and changes nothing. */
export function adopt(
  state: State,
  readings: readonly Reading[],
  { take, overrideOf = (cell) => cell.override, onlyNews }: Adoption,
): void {
  const reader = new Reader(state.setup);
  const layers = whileLocked(state, () => {
    const stacked = stack(state.setup, readings, reader);
    // A warning that is not found again would be reported anew the next time.
    const skips = onlyNews && !state.hasWarnings;
    const isOld = skips ? unchangedBetween(state.layers, stacked) : undefined;
    const ruled: Update[] = [];
    for (const cell of state.cells) {
      if (cell.members || isOld?.(cell.slot)) continue;
      const update = updateUnder(state, cell, overrideOf(cell), reader, stacked);
      if (cell.slot.ruled) ruled.push(update);
      take?.(update);
    }
    checkTables(ruled, reader, stacked);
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
