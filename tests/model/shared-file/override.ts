import { isDeepStrictEqual as equal } from "node:util";
import { apply, at, copy, inOrder, startsWith, withDefaults } from "./data.js";

/** What a program has done to one setting. */
export class Override {
  /** The changes in order. One that is `saved` is here because a variable shadows it. */
  changes = [];
  /** The whole value, from a `set` until it is saved. */
  pinned;

  /** `version` is that of the setting in the sources, as the program last saw it. */
  constructor(name, version) {
    Object.assign(this, { name, version });
  }

  get unsaved() {
    return this.changes.filter(({ saved }) => !saved);
  }

  /** An autosave has failed while the file held `stored`. */
  failed(stored) {
    for (const change of this.unsaved) change.failedOver ??= stored;
  }

  /** The unsaved changes, less the failed ones whose very key somebody has set since. */
  toSave(stored) {
    return this.unsaved.filter(({ path, failedOver }) => {
      const parent = at(stored, path.slice(0, -1));
      if (!failedOver || !parent || Array.isArray(parent)) return true;
      return equal(at(failedOver, path), at(stored, path));
    });
  }

  /** `shown` is what the store showed before the change. */
  record(change, shown) {
    const { path, value, move } = change;
    const earlier = this.unsaved.find((other) => !other.move && equal(other.path, path));
    const isNew = earlier ? earlier.isNew : at(shown, path) === undefined;
    const isReplaced = (other) => !move && !other.saved && startsWith(other.path, path);
    this.changes = this.changes.filter((other) => !isReplaced(other));
    // To take back what was only just added is no change.
    if (isNew && value === undefined && !move) return;
    this.changes.push({ ...change, isNew });
  }

  /** What the store shows where the sources give `values`. */
  over(values) {
    if (this.pinned) return this.pinned;
    const data = copy(values);
    for (const change of this.changes) apply(data, change);
    return withDefaults(data)[this.name];
  }

  /** Whether a change has lost the item that it was made in. */
  isAdrift(values) {
    const data = copy(values);
    return this.changes.some((change) => {
      const lost = !at(data, change.move ? change.path : change.path.slice(0, -1));
      apply(data, change);
      return lost;
    });
  }

  /** After a save, only what the sources still do not give is left. */
  absorb(written, values) {
    this.changes = this.changes.filter((change) => change.saved || written.includes(change));
    const data = copy(values);
    for (const change of this.changes) apply(data, change);
    const content = (data, path) => inOrder(at(withDefaults(data), path), () => true);
    this.pinned = undefined;
    const hidden = this.changes.filter(
      ({ path }) => !equal(content(data, path), content(values, path)),
    );
    this.changes = this.changes
      .filter(({ path, move }) => !move && hidden.some((other) => startsWith(path, other.path)))
      .map((change) => ({ ...change, saved: true }));
  }
}
