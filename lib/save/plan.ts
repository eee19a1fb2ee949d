import { applyEdits, type Edit, editsBetween } from "../data/edits.js";
import { equal, isRecord, valueAt } from "../data/plain.js";
import { type Layer, sectionOf } from "../load/layer.js";
import type { Loader } from "../load/loader.js";
import { RawValues } from "../load/raw-values.js";
import { Checker } from "../schema/checker.js";
import { standalone, stepsTo } from "../schema/raw-value.js";
import { type SettingNode, wayFrom } from "../schema/setting.js";
import { keysFor, type WriteOptions } from "../schema/values.js";
import { checkCombinedTables } from "./aftermath.js";
import { candidatesFor, cannotSave, type Wish } from "./candidates.js";
import { usualKeyCase } from "./key-case.js";
import type { Storing } from "./storing.js";

/** The edits to a layer's data that make it give what was wished. Throws if there are none. */
export function planEdits(
  loader: Loader,
  below: readonly Layer[],
  target: Layer,
  wishes: readonly Wish[],
): Edit[] {
  const { keyCase } = target.source;
  const { byName } = target.readOptions;
  const style: WriteOptions = {
    keyCase: keyCase ?? (byName ? undefined : usualKeyCase(loader, below, target)),
    guessed: !keyCase,
    byName,
    reveal: true,
    reads(field, raw) {
      const checker = Checker.lenient(loader);
      const value = checker.accept(field, standalone(raw, "", target.readOptions));
      return checker.findings?.list().length ? undefined : value;
    },
  };
  const removals = wishes.flatMap(({ node, action }) =>
    action === "remove" ? removalsOf(loader, node, target, style) : [],
  );
  const writes = wishes
    .filter(({ action }) => action !== "remove")
    .map((wish) => {
      const path = keysTo(loader, wish.node, target, style);
      const candidates = candidatesFor(loader, below, target, wish, style);
      return { path, candidates, chosen: candidates.next().value };
    });

  const versionPath = [...sectionOf(target.description), "$version"];
  for (;;) {
    const edits = writes
      .flatMap(({ path, chosen }) => editsBetween(valueAt(target.data, path), chosen.data, path))
      .filter(({ path }) => !equal(path, versionPath))
      .concat(removals);
    const attempt = { loader, below, target, wishes, edits };
    const layers = (target.description as Storing).rehearse?.(attempt);
    const failed = writes.filter(({ chosen }) => layers && !chosen.isGivenBy(layers));
    for (const write of failed) write.chosen = write.candidates.next().value;
    if (failed.length) continue;
    checkCombinedTables(attempt);
    return edits;
  }
}

/** Takes out an entry's key, and the other spellings of it that would otherwise come into force. */
function removalsOf(loader: Loader, node: SettingNode, target: Layer, style: WriteOptions): Edit[] {
  const path = keysTo(loader, node, target, style);
  if (valueAt(target.data, path) === undefined) return [];
  const removal = { path, value: undefined };
  const rest = { ...target, data: applyEdits(target.data, [removal]), rawValues: new RawValues() };
  return [removal, ...removalsOf(loader, node, rest, style)];
}

/** The keys that lead to an entry in a layer's data, whether or not they are there yet. */
function keysTo(loader: Loader, node: SettingNode, target: Layer, style: WriteOptions): string[] {
  const way = wayFrom(loader.mountOf(target.source), node);
  if (!way) throw cannotSave(node, target, `this source holds only ${target.source.mountAt}`);
  const keys = [...sectionOf(target.description)];
  for (const { name = "", field } of way) {
    const table = valueAt(target.data, keys);
    // A forgiving source has skipped such a value, and nobody could mend it by hand.
    if (table != null && !isRecord(table) && !target.source.forgiving) {
      const what = keys.join(".") || "the document";
      const reason = `${what} is not written as a table with keys of its own. Rewrite it as one`;
      throw cannotSave(node, target, reason);
    }
    keys.push(...keysFor(name, field, style, table));
  }
  // Where a text format has both a key and its alias, the one that was read is the one that counts.
  const read = stepsTo(target.rawValues.at(node), "key");
  return read.length && valueAt(target.data, read) !== undefined ? read : keys;
}
