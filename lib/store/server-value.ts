import type { ValueAt } from "../load/fallbacks.js";
import { resolve } from "../load/resolve.js";
import { overSources } from "../save/override.js";
import { Checker } from "../schema/checker.js";
import { reuse, same } from "../schema/values.js";
import type { Cell } from "./cell.js";
import type { State } from "./state.js";
import { OPEN, pick, type Target } from "./steps.js";
import type { Entry } from "./types.js";

const lastValues = /* @__PURE__ */ new WeakMap<Cell, unknown>();

function withoutClient(state: State, cell: Cell): unknown {
  const live = cell.read();
  let value = live;
  if (cell.members) value = cell.compose((member) => withoutClient(state, member));
  else if (
    state.parent &&
    !cell.node.fallsBackOn &&
    !cell.override?.stub &&
    !cell.override?.unset
  ) {
    value = withoutClient(state.parent, state.parent.cells.at(cell.node));
    if (cell.override) value = overSources(cell.node.field, cell.override, value).value;
  } else if (!cell.override?.pinned) {
    const layers = state.layersUnder(cell.override);
    const shared = layers.filter(
      ({ source, rawValues }) => !(source.clientOnly && rawValues.has(cell.node)),
    );
    if (shared.length < layers.length || cell.node.fallsBackOn) {
      const valueAt: ValueAt = (other) => withoutClient(state, state.cells.at(other));
      value = resolve(cell.node, shared, Checker.lenient(state.loader), valueAt);
      if (cell.override) value = overSources(cell.node.field, cell.override, value).value;
    }
  }
  // React asks again and again, and takes a new object for a change.
  if (same(cell.node.field, live, value)) return live;
  const stable = reuse(cell.node.field, lastValues.get(cell), value);
  lastValues.set(cell, stable);
  return stable;
}

/** An entry's value as a server has it: without the sources that only a browser can read. */
export function serverValue<Value>(entry: Pick<Entry<Value>, "peek">): Value {
  const target = (entry as { [OPEN]?(): Target })[OPEN]?.();
  if (!target) return entry.peek();
  target.state.catchUp();
  return pick(withoutClient(target.state, target.cell), target.steps) as Value;
}
