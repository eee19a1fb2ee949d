import { isDeepStrictEqual as equal } from "node:util";
import { valueAt } from "./app.js";

const isTree = (value) => typeof value === "object";

/** A value as nested records: an item goes by its host, and a variant's fields under its tag. */
export function treeOf(value) {
  if (!isTree(value)) return value;
  if (Array.isArray(value)) return treeOf(Object.fromEntries(value.map((one) => [one.host, one])));
  const { kind, ...rest } = value;
  if (kind) return { [kind]: treeOf(rest) };
  const given = Object.entries(rest).filter(([, part]) => part !== undefined);
  return Object.fromEntries(given.map(([key, part]) => [key, treeOf(part)]));
}

/** Where two trees differ, as far in as both go. */
function differences(from, to, path = []) {
  if (!isTree(from) || !isTree(to)) return from === to ? [] : [{ path, value: to }];
  const keys = Object.keys({ ...from, ...to });
  return keys.flatMap((key) => differences(from[key], to[key], [...path, key]));
}

function withEdit(tree, { path: [key, ...path], value }) {
  if (key === undefined) return value;
  return treeOf({ ...tree, [key]: withEdit(tree?.[key], { path, value }) });
}

const isWithin = (path, outer) => outer.every((key, depth) => path[depth] === key);

/** What a fork has changed in one entry. All values here are trees. */
export class Edits {
  list = [];
  /** The fork and its parent have both had a hand in one thing, so the result is left open. */
  isOpen = false;

  over(parent) {
    return this.list.reduce(withEdit, parent);
  }

  /** A part that is written to what the parent has follows the parent again. */
  write(parent, before, after) {
    for (const changed of differences(before, after)) {
      const { path } = this.list.find((edit) => isWithin(changed.path, edit.path)) ?? changed;
      this.list = [
        ...this.list.filter((edit) => !isWithin(edit.path, path)),
        ...differences(valueAt(parent, path), valueAt(after, path), path),
      ];
    }
  }

  /** A single value that is set is kept, even if it is the parent's. */
  choose(value) {
    this.list = [{ path: [], value }];
  }

  parentChanged(before, after) {
    const changes = differences(before, after);
    const isMade = ({ path, value }) => isTree(value) || isTree(valueAt(before, path));
    const meets = (edit, change) =>
      isWithin(edit.path, change.path) && (isMade(change) || !equal(edit.path, change.path));
    const swapsVariant = ({ path }) => path.length === 1 && ["disk", "web"].includes(path[0]);
    this.isOpen ||= this.list.some((edit) =>
      changes.some((change) => meets(edit, change) || (swapsVariant(edit) && swapsVariant(change))),
    );
  }
}
