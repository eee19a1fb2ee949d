import { Checker } from "../schema/checker.js";
import { placeOf } from "../schema/raw-value.js";
import type { SettingNode } from "../schema/setting.js";
import type { Layer } from "./layer.js";
import type { Loader } from "./loader.js";
import { fold, resolve } from "./resolve.js";

/** A value, and where it came from. */
export interface Origin<Value = unknown> {
  readonly value: Value;
  /** A source's name, `"default"` or `"override"`. */
  readonly source: string;
  /** The setting as that source spells it, such as `APP_DB_POOL`. */
  readonly key?: string;
  readonly line?: number;
}

/**
 * Every layer that gives a node a value, then its default: the one in force first, the rest from
 * high to low. A value that is merged includes what the layers below it gave.
 */
export function originsOf(loader: Loader, node: SettingNode, layers: readonly Layer[]): Origin[] {
  const valueFrom = (some: readonly Layer[]): unknown =>
    resolve(node, some, Checker.lenient(loader));
  const winner = fold(node, layers, Checker.lenient(loader))?.at.readOptions.rank ?? -1;

  const ranked = layers.flatMap((layer, index): [number, Origin][] => {
    const rawValue = layer.rawValues.at(node);
    if (!rawValue) return [];
    const { rank = 0 } = layer.readOptions;
    const { source = "", key, line } = placeOf(rawValue);
    const value = valueFrom(rank > winner ? [layer] : layers.slice(0, index + 1));
    return [[rank, { value, source, ...(key && { key }), ...(line && { line }) }]];
  });

  const fallback = new Checker(loader);
  const value = resolve(node, [], fallback);
  const complete = !fallback.findings?.list().some(({ code }) => code === "missing");
  if (winner < 0 || (complete && value !== undefined))
    ranked.push([-1, { value, source: "default" }]);

  const order = (rank: number): number => (rank === winner ? layers.length + winner + 1 : rank);
  return ranked.sort(([a], [b]) => order(b) - order(a)).map(([, origin]) => origin);
}
