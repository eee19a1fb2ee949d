import type { Data } from "../data/plain.js";
import { DeclarationError } from "../issues/config-error.js";
import { canonical } from "../issues/suggest.js";
import type { Checker } from "./checker.js";
import type { Definition, Members } from "./definition.js";
import { withNestedKeys } from "./dotted-keys.js";
import { type KeyTree, nodeFor } from "./key-tree.js";
import { type RawValue, within } from "./raw-value.js";
import { reportRepeated, reportUnknown } from "./stray-keys.js";

/** The paths of keys that set a member in a file: its own first, then its aliases. */
export function keyPaths(name: string, { options }: Definition): string[][] {
  const keys = [options.key ?? name, ...(options.aliases ?? [])];
  return keys.map((key) => (typeof key === "string" ? [key] : [...key]));
}

/** Finds the members of a table in raw data, however their keys are spelt. */
export class KeyIndex {
  readonly tree: KeyTree = new Map();
  readonly #members: Members;
  readonly #names: readonly string[];
  /** The members by their own names. Many tables are never read that way, so it is made late. */
  #byName: KeyTree | undefined;

  /** Throws if two members answer to one key. */
  constructor(members: Members) {
    this.#members = members;
    this.#names = Object.keys(members);
    for (let position = 0; position < this.#names.length; position++) {
      const name = this.#names[position] as string;
      const field = members[name] as Definition;
      const { key, aliases } = field.options;
      const paths = key === undefined && !aliases ? [[name]] : keyPaths(name, field);
      for (let index = 0; index < paths.length; index++) {
        this.#add(paths[index] as string[], name, position, index > 0);
      }
    }
  }

  /** The raw value of each member that a record sets, by position. Other keys are reported. */
  match(at: RawValue, checker: Checker, ignored?: readonly string[]): (RawValue | undefined)[] {
    const found = new Array<RawValue | undefined>(this.#names.length);
    const { byName, exact } = at.readOptions;

    const visit = (parent: RawValue, tree: KeyTree, mayNest = true): void => {
      const record = parent.raw as Data;
      for (const key of Object.keys(record)) {
        const raw = record[key];
        let node = exact ? tree.get(key) : nodeFor(tree, key);
        if (exact) node = node?.name === key ? node : undefined;
        else if (byName && parent === at) node ??= nodeFor(this.tree, key);

        if (!node) {
          // Dotted keys are looked for only now, so that a record without them pays nothing.
          const nested = mayNest && withNestedKeys(parent, tree);
          if (nested) {
            found.forEach((rawValue, position) => {
              if (isInside(rawValue, parent)) found[position] = undefined;
            });
            visit(nested, tree, false);
            return;
          }
          mayNest = false;
          const skipped =
            raw === undefined || (!exact && key === "$schema") || ignored?.includes(key);
          if (!skipped) reportUnknown(parent, key, tree, checker);
        } else if (node.inner) {
          const group = within(parent, undefined, key, raw);
          if (typeof raw === "object" && !Array.isArray(raw)) raw && visit(group, node.inner);
          else checker.reportInvalid(within(parent, node.name, key), `${key} must be a table`);
        } else if (raw !== undefined || exact) {
          const rawValue = within(parent, node.name, key, raw);
          const first = found[node.position];
          if (first) reportRepeated(first, rawValue, checker);
          found[node.position] = rawValue;
        }
      }
    };
    if (byName) this.#byName ??= treeOfNames(this.#members);
    visit(at, (byName && this.#byName) || this.tree);
    return found;
  }

  #add(path: readonly string[], name: string, position: number, alias: boolean): void {
    const field = this.#members[name] as Definition;
    let { tree } = this;
    path.forEach((spelling, index) => {
      const last = index === path.length - 1;
      const key = canonical(spelling);
      let node = tree.get(key);
      if (node && (last ? node.name !== name || node.inner : !node.inner)) {
        throw new DeclarationError(
          `${node.name} and ${name} both read the key "${spelling}", as keys match in any case style. Give one of them another key.`,
        );
      }
      node ??= { spelling, name, field, position, alias, inner: last ? undefined : new Map() };
      tree.set(key, node).set(spelling, node);
      tree = node.inner as KeyTree;
    });
  }
}

function isInside(at: RawValue | undefined, outer: RawValue): boolean {
  return !!at && (at === outer || isInside(at.parent, outer));
}

function treeOfNames(members: Members): KeyTree {
  const tree: KeyTree = new Map();
  Object.entries(members).forEach(([name, field], position) => {
    const node = { spelling: name, name, field, position, alias: false, inner: undefined };
    tree.set(name, node);
    if (!tree.has(canonical(name))) tree.set(canonical(name), node);
  });
  return tree;
}
