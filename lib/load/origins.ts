import { Checker } from "../schema/checker.js";
import { placeOf } from "../schema/raw-value.js";
import type { SettingNode } from "../schema/setting.js";
import { readFallback, type ValueAt } from "./fallbacks.js";
import type { Layer } from "./layer.js";
import type { Loader } from "./loader.js";
import { fold, resolve } from "./resolve.js";

/** A value, and where it came from. */
export interface Origin<Value = unknown> {
  readonly value: Value;
  /** A source's name, `"default"`, `"fallback"` or `"override"`. */
  readonly source: string;
  /** The setting as that source spells it, such as `APP_DB_POOL`. */
  readonly key?: string;
  readonly line?: number;
}

/**
 * Every layer that gives a node a value, then its default: the one in force first, the rest from
 * high to low. A value that is merged includes what the layers below it gave.
 */
export function originsOf(
  loader: Loader,
  node: SettingNode,
  layers: readonly Layer[],
  valueAt: ValueAt = (other) => resolve(other, layers, Checker.lenient(loader)),
): Origin[] {
  const valueFrom = (some: readonly Layer[]): unknown =>
    resolve(node, some, Checker.lenient(loader), valueAt);
  const winner = fold(node, layers, Checker.lenient(loader))?.at.readOptions.rank ?? -1;

  const ranked = layers.flatMap((layer, index): [number, Origin][] => {
    const rawValue = layer.rawValues.at(node);
    if (!rawValue) return [];
    const { rank = 0 } = layer.readOptions;
    const { source = "", key, line } = placeOf(rawValue);
    const value = valueFrom(rank > winner ? [layer] : layers.slice(0, index + 1));
    return [[rank, { value, source, ...(key && { key }), ...(line && { line }) }]];
  });

  const bare = new Checker(loader);
  const value = resolve(node, [], bare, valueAt);
  const complete = !bare.findings?.list().some(({ code }) => code === "missing");
  const { source = "default" } = readFallback(node, valueAt, bare)?.at.readOptions ?? {};
  if (winner < 0 || (complete && value !== undefined)) ranked.push([-1, { value, source }]);

  const order = (rank: number): number => (rank === winner ? layers.length + winner + 1 : rank);
  return ranked.sort(([a], [b]) => order(b) - order(a)).map(([, origin]) => origin);
}
