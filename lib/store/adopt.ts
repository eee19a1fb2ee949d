import { homeOf, type Layer } from "../load/layer.js";
import { stack } from "../load/load.js";
import { resolve } from "../load/resolve.js";
import type { LoadResult } from "../load/result.js";
import { unchangedBetween } from "../load/unchanged.js";
import type { Override } from "../save/override.js";
import { Checker } from "../schema/checker.js";
import type { Cell } from "./cell.js";
import type { Update } from "./commit.js";
import { followFallbacks } from "./fallbacks.js";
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
 * Checks results and makes them the store's layers. Returns the updates to commit, or throws and
 * changes nothing.
 */
export function adopt(
  state: State,
  results: readonly LoadResult[],
  { overrideOf = (cell) => cell.override, onlyNews }: Adoption,
): Update[] {
  const updates: Update[] = [];
  settle(state, results, (layers, checker) => {
    // A warning that is not found again would be reported anew the next time.
    const isOld =
      onlyNews && !state.hasWarnings ? unchangedBetween(state.layers, layers) : undefined;
    for (const node of state.loader.layout.nodes) {
      if (node.isTable || isOld?.(node)) continue;
      const cell = state.cells.at(node);
      updates.push(updateUnder(state, cell, overrideOf(cell), checker, layers));
    }
    followFallbacks(state, updates, checker, layers);
    checkTables(updates, checker, layers);
  });
  return updates;
}

/** `adopt` for a new store. Nobody can see it yet, so its entries take their values uncommitted. */
export function adoptFirst(state: State, results: readonly LoadResult[]): void {
  const { cells, loader } = state;
  settle(state, results, (layers, checker) => {
    const ruled: Pick<Update, "cell" | "value">[] = [];
    for (const node of loader.layout.nodes) {
      if (node.isTable) continue;
      checker.inputs = undefined;
      const value = resolve(node, layers, checker);
      cells.load(node, value, checker.inputs);
      if (node.ruled) ruled.push({ cell: cells.at(node), value });
    }
    checkTables(ruled, checker, layers);
  });
}

/**
 * Makes layers of the results, has `check` read the entries, and keeps the layers if nothing is
 * wrong.
 */
function settle(
  state: State,
  results: readonly LoadResult[],
  check: (layers: readonly Layer[], checker: Checker) => void,
): void {
  const checker = new Checker(state.loader);
  const layers = whileLocked(state, () => {
    const stacked = stack(state.loader, results, checker);
    check(stacked, checker);
    return stacked;
  });
  state.reportWarnings(checker.findings?.list(true) ?? []);
  const cause = results.find((result) => result.errors.length && result.cause)?.cause;
  checker.findings?.throwErrors(cause ? { cause } : undefined);
  state.results = results;
  state.layers = layers;
  const { writable } = state;
  state.home = writable ? homeOf(writable) : "";
  for (const { listeners, sheets, older } of results) {
    // What others wrote beside a save has not been checked yet.
    if (older) continue;
    for (const listener of listeners) listener(sheets)?.catch((error) => state.reportError(error));
  }
}
