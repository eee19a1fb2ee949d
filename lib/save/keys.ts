import { isRecord, own, valueAt } from "../data/plain.js";
import { advise } from "../issues/wording.js";
import { type Layer, sectionOf } from "../load/layer.js";
import type { Loader } from "../load/loader.js";
import { keyPaths, withoutRivals } from "../schema/keys.js";
import { stepsTo } from "../schema/raw-value.js";
import { type SettingNode, wayFrom } from "../schema/setting.js";
import { keysFor, spellingsIn } from "../schema/values.js";
import type { WriteOptions } from "../schema/write-options.js";
import { cannotSave } from "./position.js";

type StyleOf = (node: SettingNode) => WriteOptions;

/** The keys that lead to an entry or table in a layer's data, whether or not they are there yet. */
export function keysTo(
  loader: Loader,
  node: SettingNode,
  target: Layer,
  styleOf: StyleOf,
): string[] {
  const way = wayFrom(loader.mountOf(target.source), node);
  if (!way) throw cannotSave(node.path, target, `this source holds only ${target.source.mountAt}`);
  const keys = [...sectionOf(target.description)];
  for (const step of way) {
    const table = valueAt(target.data, keys);
    // A forgiving source has skipped such a value, and nobody could mend it by hand.
    if (table != null && table !== "" && !isRecord(table) && target.source.forgiving !== true) {
      const what = keys.join(".") || "the document";
      const reason = `${what} is not written as a table with keys of its own${advise(". Rewrite it as one")}`;
      throw cannotSave(node.path, target, reason);
    }
    keys.push(
      ...keysFor(step.name ?? "", step.field, styleOf(step), ownShare(table, step, target)),
    );
  }
  // Where a text format has both a key and its alias, the one that was read is the one that counts.
  const read = stepsTo(target.rawValues.at(node), "key");
  return read.length && valueAt(target.data, read) !== undefined ? read : keys;
}

/** Every key that gives an entry in a layer's data. One that is removed must not let another show. */
export function keysGiving(
  loader: Loader,
  node: SettingNode,
  target: Layer,
  styleOf: StyleOf,
): string[][] {
  const { parent, name = "", field } = node;
  if (!parent || node === loader.mountOf(target.source)) return [];
  const style = styleOf(node);
  const table = keysTo(loader, parent, target, styleOf);
  const follow = (data: unknown, [key, ...rest]: readonly string[]): string[][] =>
    key === undefined
      ? [[]]
      : spellingsIn(data, key, style).flatMap((spelling) =>
          follow(own(data, spelling), rest).map((keys) => [spelling, ...keys]),
        );
  return (style.byName ? [[name]] : keyPaths(name, field))
    .flatMap((keys) => follow(ownShare(valueAt(target.data, table), node, target), keys))
    .map((keys) => [...table, ...keys]);
}

function ownShare(table: unknown, { parent, name = "" }: SettingNode, target: Layer): unknown {
  return target.readOptions.byName ? table : withoutRivals(table, parent?.field.kind.members, name);
}
