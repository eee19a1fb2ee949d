import { DeclarationError } from "../issues/config-error.js";
import { canonical } from "../issues/suggest.js";
import { keyPaths } from "../schema/keys.js";
import { type Setting, wayFrom } from "../schema/setting.js";

/** A step of a key: an entry, or a table with the steps that may follow, by their canonical form. */
export interface Step {
  /** The same for all the names that lead here, and for no other step. */
  readonly id: string;
  readonly entry?: Setting;
  readonly next: Map<string, Step>;
}

const trees = /* @__PURE__ */ new WeakMap<Setting, Step>();

/** Every key that sets an entry of a table, aliases included. */
export function keyTree(table: Setting): Step {
  let tree = trees.get(table);
  if (!tree) {
    tree = stepFor(table, "");
    if (tree.entry) {
      throw new DeclarationError(
        `etcd() must be mounted at a table, but ${table.path} is an entry.`,
      );
    }
    trees.set(table, tree);
  }
  return tree;
}

function stepFor(setting: Setting, id: string): Step {
  if (!setting.field.kind.keys) return { id, entry: setting, next: new Map() };
  const table: Step = { id, next: new Map() };
  for (const member of setting.members ?? []) {
    // Aliases share the step, so a table that is halfway through a rename is still one table.
    let own: Step | undefined;
    for (const path of keyPaths(member.name ?? "", member.field)) {
      own = path.map(canonical).reduce((step, name, index) => {
        const nextId = `${step.id}/${name}`;
        const isLast = index === path.length - 1;
        const known = isLast ? own : step.next.get(name);
        const next = known ?? (isLast ? stepFor(member, nextId) : { id: nextId, next: new Map() });
        step.next.set(name, next);
        return next;
      }, table);
    }
  }
  return table;
}

/** The steps that a path takes, as far as it leads anywhere. */
export function follow(tree: Step, path: readonly string[]): Step[] {
  const steps: Step[] = [];
  for (const name of path) {
    const next = (steps.at(-1) ?? tree).next.get(canonical(name));
    if (!next) break;
    steps.push(next);
  }
  return steps;
}

/** A path in a form that is the same for every case style and alias of its known steps. */
export function idOf(tree: Step, path: readonly string[]): string {
  const known = follow(tree, path);
  return [(known.at(-1) ?? tree).id, ...path.slice(known.length)].join("/");
}

/** The key that holds a setting, as it was declared. */
export function keyOf(prefix: string, setting: Setting, table: Setting): string {
  const path = (wayFrom(table, setting) ?? [])
    .filter(({ parent }) => parent?.field.kind.keys)
    .flatMap(({ name = "", field }) => keyPaths(name, field)[0] ?? []);
  return prefix + path.join("/");
}
