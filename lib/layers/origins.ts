import { Reader } from "../schema/reader.js";
import type { Slot } from "../schema/setting.js";
import { placeOf } from "../schema/spot.js";
import type { Layer } from "./layer.js";
import { fold, resolve } from "./resolve.js";
import type { Setup } from "./setup.js";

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
 * Every layer that gives a slot a value, then its default: the one in force first, the rest from
 * high to low. A value that is merged includes what the layers below it gave.
 */
export function originsOf(setup: Setup, slot: Slot, layers: readonly Layer[]): Origin[] {
  const valueFrom = (some: readonly Layer[]): unknown =>
    resolve(slot, some, new Reader(setup, true));
  const winner = fold(slot, layers, new Reader(setup, true))?.at.dialect.rank ?? -1;

  const ranked = layers.flatMap((layer, index): [number, Origin][] => {
    const spot = layer.spots.at(slot);
    if (!spot) return [];
    const { rank = 0 } = layer.dialect;
    const { source = "", key, line } = placeOf(spot);
    const value = valueFrom(rank > winner ? [layer] : layers.slice(0, index + 1));
    return [[rank, { value, source, ...(key && { key }), ...(line && { line }) }]];
  });

  const fallback = new Reader(setup);
  const value = resolve(slot, [], fallback);
  const complete = !fallback.findings?.list().some(({ code }) => code === "missing");
  if (winner < 0 || (complete && value !== undefined))
    ranked.push([-1, { value, source: "default" }]);

  const order = (rank: number): number => (rank === winner ? layers.length + winner + 1 : rank);
  return ranked.sort(([a], [b]) => order(b) - order(a)).map(([, origin]) => origin);
}
