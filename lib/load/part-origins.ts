import { valueAt } from "../data/plain.js";
import { placeOf } from "../schema/raw-value.js";
import type { SettingNode } from "../schema/setting.js";
import type { Layer } from "./layer.js";
import type { Loader } from "./loader.js";
import type { Origin } from "./origins.js";
import { type Traced, trace } from "./trace.js";

/** The part of a traced value at some keys. In a value with no parts of its own, that is all of it. */
export function tracedAt(whole: Traced, keys: readonly string[]): Traced | undefined {
  return keys.reduce<Traced | undefined>(
    (outer, key) => (outer?.structure ? outer.parts.get(key) : outer),
    whole,
  );
}

/** `originsOf` for the part at some keys of an entry. */
export function originsOfPart(
  loader: Loader,
  node: SettingNode,
  layers: readonly Layer[],
  keys: readonly string[],
): Origin[] {
  const byRank = new Map<number, Origin>();
  for (let count = layers.length; count >= 0; count--) {
    if (count && !layers[count - 1]?.rawValues.has(node.combinedBy ?? node)) continue;
    const whole = trace(loader, node, layers.slice(0, count));
    const value = valueAt(whole.value, keys);
    const giver = tracedAt(whole, keys)?.givers.at(-1);
    const rank = giver?.readOptions.rank ?? -1;
    if (byRank.has(rank) || (byRank.size && !giver && value === undefined)) continue;
    const none = node.fallsBackOn && !whole.given ? "fallback" : "default";
    const { source = none, key, line } = giver ? placeOf(giver) : {};
    byRank.set(rank, { value, source, ...(key && { key }), ...(line && { line }) });
  }
  return [...byRank.values()];
}
