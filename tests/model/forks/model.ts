import { deepStrictEqual } from "node:assert";
import { isDeepStrictEqual as equal } from "node:util";
import { ENTRIES } from "./app.js";
import { Edits, treeOf } from "./edits.js";

/** What one fork should show, given what its parent shows. */
export class ForkModel {
  edits = Object.fromEntries(ENTRIES.map((path) => [path, new Edits()]));
  /** From the oldest, each with its `path`, its `value`, and the edits `under` it. */
  stubs = [];

  stubOn = (path) => this.stubs.findLast((stub) => stub.path === path);

  isOpen = (path) =>
    this.edits[path].isOpen || this.stubs.some((stub) => stub.path === path && stub.under.isOpen);

  stub(path, value) {
    this.stubs.push({ path, value, under: this.edits[path] });
    this.edits[path] = new Edits();
  }

  restore() {
    const { path, under } = this.stubs.pop();
    this.edits[path] = under;
  }

  write(path, { parent, before, after, chosen }) {
    const stub = this.stubOn(path);
    if (stub) stub.value = after;
    else if (chosen) this.revert(path).choose(after);
    else this.edits[path].write(...[parent, before, after].map(treeOf));
  }

  revert(path) {
    this.edits[path] = new Edits();
    if (this.stubOn(path)) this.leaveOpen(path);
    return this.edits[path];
  }

  leaveOpen(path) {
    this.edits[path].isOpen = true;
  }

  parentChanged(before, after) {
    const hidden = this.stubs.map(({ path, under }) => [path, under]);
    for (const [path, edits] of [...Object.entries(this.edits), ...hidden])
      edits.parentChanged(treeOf(before[path]), treeOf(after[path]));
  }

  check(level, parent, shown) {
    for (const path of ENTRIES) {
      const edits = this.edits[path];
      const stub = this.stubOn(path);
      const expect = (actual, value) =>
        deepStrictEqual({ level, path, value: actual }, { level, path, value });
      if (edits.isOpen) continue;
      if (stub) expect(treeOf(shown[path]), treeOf(stub.value));
      else if (edits.list.length) expect(treeOf(shown[path]), edits.over(treeOf(parent[path])));
      else if (path === "label" && equal(parent.label, `default-for-${parent.name}`))
        expect(shown.label, `default-for-${shown.name}`);
      else expect(shown[path], parent[path]);
    }
  }
}
