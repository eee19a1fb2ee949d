import { applyEdits, type Edit } from "../data/edits.js";
import { KEY_CASES, type KeyCase, recase } from "../data/key-case.js";
import { valueAt } from "../data/plain.js";
import { cannotSave } from "../formats/editing/editor.js";
import { ConfigError } from "../issues/config-error.js";
import { type Setting, wayFrom } from "../schema/setting.js";
import { settingsIn } from "../sources/variable-names.js";
import { follow, idOf, keyOf, keyTree, type Step } from "./layout.js";
import { readKeys } from "./read.js";
import type { Snapshot } from "./snapshot.js";
import { encodeValue } from "./values.js";

/** The text to put at each key, or `undefined` to delete it. */
export type Writes = Map<string, string | undefined>;

/** What a save comes to in a snapshot. */
export interface Transaction {
  readonly writes: Writes;
  /** The keys whose values were checked along with the written ones, by a table's rule. */
  readonly reads: ReadonlySet<string>;
}

/** The transaction that makes edits in a snapshot. */
export function planWrites(
  snapshot: Snapshot,
  prefix: string,
  table: Setting,
  edits: readonly Edit[],
): Transaction {
  // A broken key does not stand in the way: this save may be what mends it.
  const { data, keys } = readKeys(snapshot, prefix, table);
  const tree = keyTree(table);
  const edited = applyEdits(data, edits);

  const writes: Writes = new Map();
  const ruled = new Set<Setting>();
  for (const edit of edits) {
    const steps = follow(tree, edit.path);
    const entry = steps.at(-1)?.entry;
    if (!entry) {
      // Only the command line's unset names a table or an unknown key.
      for (const key of keysUnder(snapshot, prefix, tree, edit.path)) writes.set(key, undefined);
      continue;
    }
    for (let outer = entry.parent; outer; outer = outer.parent) {
      if (outer.options.validate) ruled.add(outer);
    }
    const path = edit.path.slice(0, steps.length);
    const key = keys.get(entry) ?? prefix + path.join("/");
    const raw = valueAt(edited, path);
    try {
      if (path.some((name) => name.includes("/")))
        cannotSave("Its name has a slash, which etcd takes for a table. Give it another key.");
      writes.set(key, raw === undefined ? undefined : encodeValue(entry, raw));
    } catch (error) {
      if (!(error instanceof ConfigError)) throw error;
      const message = `${entry.path} cannot be saved. ${error.issues[0]?.message}`;
      throw new ConfigError([{ code: "source", path: entry.path, key, message }]);
    }
  }
  const checked = settingsIn(table).filter(
    (setting) => !setting.field.kind.keys && [...ruled].some((outer) => wayFrom(outer, setting)),
  );
  const reads = checked.flatMap(
    (entry) => keys.get(entry) ?? spellingsOf(keyOf("", entry, table), prefix),
  );
  return { writes, reads: new Set(reads) };
}

/** The ways in which another save could spell a key that is not there yet. */
function spellingsOf(key: string, prefix: string): string[] {
  const spell = (keyCase?: KeyCase): string =>
    prefix + key.replace(/[^/]+/g, (name) => recase(name, keyCase));
  return [spell(), ...KEY_CASES.map(spell)];
}

/** The keys at or below a path in the data. */
function keysUnder(snapshot: Snapshot, prefix: string, tree: Step, path: string[]): string[] {
  const id = idOf(tree, path);
  return [...snapshot.keys.keys()].filter((key) => {
    const names = key.slice(prefix.length).split("/");
    return names.some((_, depth) => idOf(tree, names.slice(0, depth + 1)) === id);
  });
}
