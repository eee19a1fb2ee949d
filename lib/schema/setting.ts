import { type Data, mapValues } from "../data/plain.js";
import { DeclarationError } from "../issues/config-error.js";
import { fallbackDepthOf } from "./deferred.js";
import { type Definition, definitionOf, type Kind, type Shape } from "./definition.js";
import { receiversInside } from "./inner-receivers.js";
import { CODE, type RawValue, type ReadOptions } from "./raw-value.js";
import type { FieldOptions } from "./types.js";

/** A field or table at its place in the app's table, as a source sees it. */
export interface Setting {
  /** Its name in the table around it. The root has none. */
  readonly name: string | undefined;
  /** The dotted path from the root. */
  readonly path: string;
  readonly parent: Setting | undefined;
  /** The settings in a table, an optional or secret table, or a union. */
  readonly members: readonly Setting[] | undefined;
  /** The form of its data. */
  readonly shape: Shape;
  /** Whether it is a secret, or a part of one. */
  readonly secret: boolean;
  /** The options it was declared with, and those that it has from the tables around it. */
  readonly options: FieldOptions;
  /** @internal */
  readonly field: Definition;
}

/** The node of an entry or table, with what layers and stores need. All stores of a table share it. */
export class SettingNode implements Setting, RawValue {
  readonly path: string;
  readonly members: readonly SettingNode[] | undefined;
  /** Its position among the entries and plain tables, or -1 inside an entry. */
  readonly index: number;
  /** Whether a table around it has a rule. */
  readonly ruled: boolean;
  /** The outermost table around it that does not simply merge across sources. */
  readonly combinedBy: SettingNode | undefined;
  /** Whether it is a plain table, whose members are entries of their own. */
  readonly isTable: boolean;
  /** A table with all its keys and no values. Copies of it share one shape, which engines like. */
  readonly blank: Data | undefined;
  /** Its kind's `holds`, unless an option such as `validate` calls for the full check. */
  readonly holds: Kind["holds"];
  /** The outermost table that its fallbacks read, if it has any. */
  readonly fallsBackOn: SettingNode | undefined;
  readonly readOptions: ReadOptions = CODE;
  declare readonly key: undefined;
  declare readonly raw: undefined;

  constructor(
    readonly field: Definition,
    readonly parent: SettingNode | undefined,
    readonly name: string | undefined,
    all: SettingNode[],
    /** Its position among the members of its table. */
    readonly position = 0,
  ) {
    this.path = parent?.path ? `${parent.path}.${name}` : (name ?? "");
    this.index = !parent || parent.isTable ? all.push(this) - 1 : -1;
    this.ruled = !!parent && (parent.ruled || !!parent.options.validate);
    const combines = (parent?.options.combine ?? "merge") !== "merge";
    this.combinedBy = parent?.combinedBy ?? (combines ? parent : undefined);
    const { members, keys, holds } = field.kind;
    const { validate, combine } = field.options;
    for (let depth = fallbackDepthOf(field.options.default); depth; depth--) {
      this.fallsBackOn = (this.fallsBackOn ?? this).parent;
    }
    const isPlain = !(validate || combine || field.guarded || this.combinedBy || this.fallsBackOn);
    this.holds = isPlain ? holds : undefined;
    this.isTable = this.index >= 0 && !!keys;
    this.blank = members && mapValues(members, () => undefined);
    this.members =
      members &&
      Object.keys(members).map(
        (name, at) => new SettingNode(members[name] as Definition, this, name, all, at),
      );
  }

  /** Whether it is `table`, or somewhere in it. */
  isIn(table: SettingNode): boolean {
    return this === table || !!this.parent?.isIn(table);
  }

  get shape(): Shape {
    return this.field.kind.shape ?? "scalar";
  }

  get secret(): boolean {
    return !!(this.field.kind.secret || this.parent?.secret);
  }

  get options(): FieldOptions {
    const { options, kind } = this.field;
    if (options.default === undefined || !(kind.conceal || this.secret)) return options;
    // A source may print these.
    return Object.defineProperty({ ...options }, "default", { enumerable: false });
  }
}

/** Every entry and plain table of a table. */
export class Layout {
  /** Each table comes before what is in it. */
  readonly nodes: readonly SettingNode[];
  readonly root: SettingNode;
  /** The entries that are declared with `onChange`, or hold a field that is. */
  readonly withReceivers: readonly SettingNode[];
  readonly withFallbacks: readonly SettingNode[];
  #byPath: ReadonlyMap<string, SettingNode> | undefined;

  constructor(table: Definition) {
    const nodes: SettingNode[] = [];
    this.root = new SettingNode(table, undefined, undefined, nodes);
    this.nodes = nodes;
    this.withReceivers = nodes.filter(
      ({ isTable, options, members, field }) =>
        !isTable && (options.onChange || (members && receiversInside(field).length)),
    );
    this.withFallbacks = nodes.filter((node) => node.fallsBackOn);
  }

  get byPath(): ReadonlyMap<string, SettingNode> {
    this.#byPath ??= new Map(this.nodes.map((node) => [node.path, node]));
    return this.#byPath;
  }
}

const layouts = /* @__PURE__ */ new WeakMap<Definition, Layout>();

/** The nodes of a table that an app passed in. */
export function layoutOf(table: unknown): Layout {
  const field = definitionOf(table, "The first argument");
  if (!field.kind.keys) throw new DeclarationError("The first argument must be a table({ … }).");
  if (!layouts.has(field)) layouts.set(field, new Layout(field));
  return layouts.get(field) as Layout;
}

/** The settings on the way from a table down to `setting`, or nothing if it is not in there. */
export function wayFrom<S extends { readonly parent: S | undefined }>(
  table: S,
  setting: S,
): S[] | undefined {
  if (setting === table) return [];
  const way = setting.parent && wayFrom(table, setting.parent);
  return way && [...way, setting];
}

/** The app's whole table, from any setting in it. */
export function rootOf(setting: Setting): Setting {
  return setting.parent ? rootOf(setting.parent) : setting;
}
