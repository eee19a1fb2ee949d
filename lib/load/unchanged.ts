import type { Notation } from "../schema/raw-value.js";
import type { SettingNode } from "../schema/setting.js";
import type { Layer } from "./layer.js";

function readAlike(a: Notation, b: Notation): boolean {
  const sameSyntax = a.text === b.text && a.input === b.input && a.embedded === b.embedded;
  const sameRights = a.file === b.file && a.channel === b.channel && a.references === b.references;
  return sameSyntax && sameRights && a.byName === b.byName && a.directory === b.directory;
}

/**
 * Gives a test for the entries that two lists of layers surely give alike. It trusts only text: a
 * number may have been typed another way, and a source may have changed an object in place.
 */
export function unchangedBetween(
  before: readonly Layer[],
  after: readonly Layer[],
): (node: SettingNode) => boolean {
  const comparable =
    before.length === after.length &&
    after.every(({ source, readOptions }, rank) => {
      const old = before[rank] as Layer;
      return old.source === source && readAlike(old.readOptions, readOptions);
    });
  return (node) =>
    comparable &&
    !node.combinedBy &&
    after.every(({ rawValues }, rank) => {
      const old = (before[rank] as Layer).rawValues;
      if (!rawValues.has(node)) return !old.has(node);
      const raw = rawValues.rawAt(node);
      if (typeof raw !== "string" || raw !== old.rawAt(node)) return false;
      // A table that is given as JSON is read by other rules than the text around it.
      const table = node.parent as SettingNode;
      return rawValues.at(table)?.readOptions.text === old.at(table)?.readOptions.text;
    });
}
