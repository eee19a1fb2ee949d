import type { Slot } from "../schema/setting.js";
import type { Layer } from "./layer.js";

const NOTATION = ["text", "byName", "input", "file", "channel", "directory", "embedded"] as const;

/**
 * Gives a test for the entries that two stacks of layers surely give alike. It trusts only text: a
 * number may have been typed another way, and a source may have changed an object in place.
 */
export function unchangedBetween(
  before: readonly Layer[],
  after: readonly Layer[],
): (slot: Slot) => boolean {
  const comparable =
    before.length === after.length &&
    after.every(({ source, dialect }, rank) => {
      const old = before[rank] as Layer;
      return old.source === source && NOTATION.every((rule) => old.dialect[rule] === dialect[rule]);
    });
  return ({ index, combinedBy }) =>
    comparable &&
    !combinedBy &&
    after.every(({ spots }, rank) => {
      const raw = spots[index]?.raw;
      const isText = typeof raw === "string" || raw === undefined;
      return isText && raw === before[rank]?.spots[index]?.raw;
    });
}
