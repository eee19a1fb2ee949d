import { applyEdits } from "../data/edits.js";
import type { Data } from "../data/plain.js";
import { DeclarationError } from "../issues/config-error.js";
import { canonical } from "../issues/suggest.js";
import { advise } from "../issues/wording.js";
import type {
  Definition,
  FieldChecker,
  KeyNode,
  KeyTree,
  MemberKeys,
  Members,
} from "./definition.js";
import { withNestedKeys } from "./dotted-keys.js";
import { nodeFor } from "./key-tree.js";
import { isUnset } from "./no-value.js";
import { type RawValue, within } from "./raw-value.js";
import { reportRepeated, reportUnknown } from "./stray-keys.js";

/** The paths of keys that set a member in a file: its own first, then its aliases. */
export function keyPaths(name: string, { options }: Definition): string[][] {
  const keys = [options.key ?? name, ...(options.aliases ?? [])];
  return keys.map((key) => (typeof key === "string" ? [key] : [...key]));
}

/** A table's data without the keys of other members that differ from this one's only in case style. */
export function withoutRivals(data: unknown, members: Members | undefined, name: string): unknown {
  const key = members?.[name]?.options.key;
  if (!key) return data;
  const form = (keys: string | readonly string[]): string =>
    [keys].flat().map(canonical).join("\n");
  const removals = Object.entries(members).flatMap(([other, { options }]) =>
    other !== name && options.key && form(options.key) === form(key)
      ? [{ path: [options.key].flat(), value: undefined }]
      : [],
  );
  return applyEdits(data, removals);
}

/** The keys of one table, indexed when it is declared. */
export class KeyIndex implements MemberKeys {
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

  match(
    at: RawValue,
    checker: FieldChecker,
    ignored?: readonly string[],
  ): (RawValue | undefined)[] {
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
          else if (raw !== "" || !group.readOptions.text)
            checker.reportInvalid(within(parent, node.name, key), `${key} must be a table`);
        } else if (raw !== undefined || exact) {
          const rawValue = within(parent, node.name, key, raw);
          if (!raw && isUnset(node.field, rawValue, checker)) continue;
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
      const known = tree.get(spelling) ?? tree.get(key);
      const inner = last ? undefined : new Map();
      let node: KeyNode = { spelling, name, field, position, alias, inner };
      if (!known || (last ? known.name === name && !known.inner && !known.exact : known.inner)) {
        node = known ?? node;
        tree.set(key, node);
      } else setApart(known, node);
      tree.set(spelling, node);
      tree = node.inner as KeyTree;
    });
  }
}

/** Two members can have one key in two case styles only if each declares its own spelling. */
function setApart(first: KeyNode, second: KeyNode): void {
  const isDeclared = ({ field, alias, inner }: KeyNode): boolean =>
    !!field.options.key && !alias && !inner;
  const differ = first.spelling !== second.spelling;
  if (!differ || !isDeclared(first) || !isDeclared(second)) {
    const otherWay = differ ? ", or each its exact one with the option key" : "";
    const advice = advise(` Give one of them another key${otherWay}.`);
    throw new DeclarationError(
      `${first.name} and ${second.name} both read the key "${second.spelling}", as keys match in any case style.${advice}`,
    );
  }
  first.exact = second.exact = true;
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
