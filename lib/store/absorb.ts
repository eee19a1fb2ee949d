import type { LoadResult } from "../load/result.js";
import { resultAfter, shadowedAfter } from "../save/absorb.js";
import type { Change } from "../save/change.js";
import { afterSave, type Override } from "../save/override.js";
import type { Verified } from "../save/verify.js";
import type { SettingNode } from "../schema/setting.js";
import { adopt } from "./adopt.js";
import type { Cell } from "./cell.js";
import { commit, type Update } from "./commit.js";
import type { State } from "./state.js";

/** Commits the end of a save. Without `verified`, there was nothing to write. */
export function absorb(
  state: State,
  saved: ReadonlyMap<SettingNode, Override>,
  verified?: Verified,
): void {
  if (!saved.size && !verified) return;
  const { loader } = state;
  const shadowed = new Map<SettingNode, Change | undefined>();
  let { results } = state;
  if (verified) {
    for (const plan of verified.plans) {
      const { node } = plan.unsaved;
      shadowed.set(node, shadowedAfter(loader, saved.get(node) as Override, plan, verified));
    }
    const held = results[loader.writableIndex] as LoadResult;
    results = results.with(loader.writableIndex, resultAfter(loader, held, verified));
  }

  let isAdopted = true;
  const rest = ({ node }: Cell, override: Override | undefined): Override | undefined => {
    const written = saved.get(node);
    if (!written || !override) return override;
    const left = afterSave(
      node.field,
      override,
      written,
      verified ? shadowed.get(node) : written.shadowed,
    );
    if (isAdopted) return left;
    return {
      ...override,
      from: override.value,
      change: undefined,
      shadowed: undefined,
      unset: undefined,
      ...left,
      pinned: true,
    };
  };
  const overrideOf = (cell: Cell): Override | undefined =>
    state.stubs.get(cell)?.length ? cell.override : rest(cell, cell.override);

  let updates: Update[];
  try {
    updates = adopt(state, results, { overrideOf });
  } catch (error) {
    // Others have put something invalid beside what was saved. The values stay until a good reload.
    state.reportError(error);
    isAdopted = false;
    updates = [...saved.keys()]
      .map((node) => state.cells.at(node))
      .map((cell) => ({
        cell,
        value: cell.value,
        inputs: cell.inputs,
        override: overrideOf(cell),
      }));
  }

  // Stubs and silent writes keep older overrides. Restoring one of those must not undo the save.
  for (const [node, { serial }] of saved) {
    const cell = state.cells.at(node);
    const { stub } = state.stubs.get(cell)?.[0] ?? {};
    if (stub) stub.under = rest(cell, stub.under);
    if (state.unannounced.has(cell))
      state.unannounced.set(cell, rest(cell, state.unannounced.get(cell)));
    cell.savedSerial = serial;
  }
  try {
    commit(state, updates, "sources");
  } catch (error) {
    // The save and the commit stand; it is an effect or receiver that failed.
    state.reportError(error);
  }
}
