import type { Slot } from "../schema/setting.js";
import type { Notation } from "../schema/spot.js";
import type { Layer } from "./layer.js";

function readAlike(a: Notation, b: Notation): boolean {
  const sameSyntax = a.text === b.text && a.input === b.input && a.embedded === b.embedded;
  const sameRights = a.file === b.file && a.channel === b.channel;
  return sameSyntax && sameRights && a.byName === b.byName && a.directory === b.directory;
}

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
      return old.source === source && readAlike(old.dialect, dialect);
    });
  return (slot) =>
    comparable &&
    !slot.combinedBy &&
    after.every(({ spots }, rank) => {
      const [spot, old] = [spots.at(slot), before[rank]?.spots.at(slot)];
      if (!spot || !old) return spot === old;
      // A table that is given as JSON has a notation of its own.
      return (
        typeof spot.raw === "string" &&
        spot.raw === old.raw &&
        spot.dialect.text === old.dialect.text
      );
    });
}
