import type { ValueAt } from "../load/fallbacks.js";
import type { Layer } from "../load/layer.js";
import type { Checker } from "../schema/checker.js";
import type { SettingNode } from "../schema/setting.js";
import type { Update } from "./commit.js";
import type { State } from "./state.js";
import { updateUnder } from "./updates.js";

/** Brings the entries that have fallbacks in line with the updates, by adding to those. */
export function followFallbacks(
  state: State,
  updates: Update[],
  checker: Checker,
  layers?: readonly Layer[],
): void {
  const { withFallbacks } = state.loader.layout;
  if (!withFallbacks.length) return;
  const positions = new Map(updates.map(({ cell }, position) => [cell.node, position]));
  const settled = new Set<SettingNode>();
  const updateOf = (node: SettingNode): Update | undefined => updates[positions.get(node) ?? -1];

  const settle = (node: SettingNode): void => {
    const cell = state.cells.at(node);
    const staged = updateOf(node);
    const { override } = staged ?? cell;
    if (override?.pinned || staged?.reused || checker.findings?.spoils(node.path)) return;
    let isConcerned = !!staged;
    const update = updateUnder(state, cell, override, checker, layers, (other) => {
      const value = valueAt(other);
      isConcerned ||= positions.has(other);
      return value;
    });
    if (!isConcerned) return;
    if (!staged) positions.set(node, updates.length);
    updates[positions.get(node) as number] = update;
  };
  const valueAt: ValueAt = (node) => {
    if (node.fallsBackOn && !settled.has(node)) {
      settle(node);
      settled.add(node);
    }
    const update = updateOf(node);
    return update ? update.value : state.cells.valueAt(node);
  };
  withFallbacks.forEach(valueAt);
}
