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
      const old = (before[rank] as Layer).spots;
      if (!spots.has(slot)) return !old.has(slot);
      const raw = spots.rawAt(slot);
      if (typeof raw !== "string" || raw !== old.rawAt(slot)) return false;
      // A table that is given as JSON has a notation of its own.
      const table = slot.parent as Slot;
      return spots.at(table)?.dialect.text === old.at(table)?.dialect.text;
    });
}
