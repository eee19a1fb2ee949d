import { applyEdits } from "../data/edits.js";
import { valueAt } from "../data/plain.js";
import { cannotSave } from "../formats/editing/editor.js";
import { ConfigError } from "../issues/config-error.js";
import type { SaveContext } from "../layers/source.js";
import { follow, idOf, keyTree, type Step } from "./layout.js";
import { readKeys } from "./read.js";
import type { Snapshot } from "./snapshot.js";
import { encodeValue } from "./values.js";

/** The text to put at each key, or `undefined` to delete it. */
export type Writes = Map<string, string | undefined>;

/** The writes that a save comes to in a snapshot. */
export function planWrites(snapshot: Snapshot, prefix: string, context: SaveContext): Writes {
  // A broken key does not stand in the way: this save may be what mends it.
  const { data, locate, keys } = readKeys(snapshot, prefix, context.table);
  const tree = keyTree(context.table);
  const edits = context.editsFor(data, { locate });
  const edited = applyEdits(data, edits);

  const writes: Writes = new Map();
  for (const edit of edits) {
    const steps = follow(tree, edit.path);
    const entry = steps.at(-1)?.entry;
    if (!entry) {
      // Only the command line's unset names a table or an unknown key.
      for (const key of keysUnder(snapshot, prefix, tree, edit.path)) writes.set(key, undefined);
      continue;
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
  return writes;
}

/** The keys at or below a path in the data. */
function keysUnder(snapshot: Snapshot, prefix: string, tree: Step, path: string[]): string[] {
  const id = idOf(tree, path);
  return [...snapshot.keys.keys()].filter(
    (key) => idOf(tree, key.slice(prefix.length).split("/").slice(0, path.length)) === id,
  );
}
