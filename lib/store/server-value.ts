import type { ValueAt } from "../load/fallbacks.js";
import { resolve } from "../load/resolve.js";
import { givesValue, type Override, overSources } from "../save/override.js";
import { Checker } from "../schema/checker.js";
import type { SettingNode } from "../schema/setting.js";
import { reuse, same } from "../schema/values.js";
import type { Cell } from "./cell.js";
import type { State } from "./state.js";
import { OPEN, pick, type Target } from "./steps.js";
import type { Entry } from "./types.js";

const lastValues = /* @__PURE__ */ new WeakMap<Cell, unknown>();

/** The nearest override that sets or unsets an entry, in a store or in those that it lies over. */
function nearestOverride(state: State | undefined, node: SettingNode): Override | undefined {
  if (!state) return;
  const { override } = state.cells.at(node);
  return givesValue(override) || override?.unset ? override : nearestOverride(state.parent, node);
}

/** What lies under an entry's override on a server, or `undefined` if a browser has the same. */
function fromShared(state: State, { node, override }: Cell): { value: unknown } | undefined {
  const { parent } = state;
  const under = override?.unset ? override : nearestOverride(parent, node);
  // A fork starts from its parent's value, unless it has unset it or works out a fallback itself.
  if (parent && !override?.unset && (!node.fallsBackOn || givesValue(under))) {
    const theirs = parent.cells.at(node);
    const value = withoutClient(parent, theirs);
    return value === theirs.read() ? undefined : { value };
  }
  const layers = state.layersUnder(under ?? override);
  const shared = layers.filter(
    ({ source, rawValues }) => !(source.clientOnly && rawValues.has(node)),
  );
  if (shared.length === layers.length && !node.fallsBackOn) return;
  const valueAt: ValueAt = (other) => withoutClient(state, state.cells.at(other));
  return { value: resolve(node, shared, Checker.lenient(state.loader), valueAt) };
}

function withoutClient(state: State, cell: Cell): unknown {
  const live = cell.read();
  let value = live;
  if (cell.members) value = cell.compose((member) => withoutClient(state, member));
  else if (!cell.override?.pinned) {
    const shared = fromShared(state, cell);
    if (!shared) return live;
    value = shared.value;
    if (cell.override) value = overSources(cell.node.field, cell.override, value).value;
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
