import type { Edit } from "../data/edits.js";
import type { Data } from "../data/plain.js";
import type { Issue } from "../issues/issue.js";
import { type Layer, sectionOf, spread, withoutWritable } from "../load/layer.js";
import { stack } from "../load/load.js";
import type { Loader } from "../load/loader.js";
import { resolve } from "../load/resolve.js";
import type { LoadResult } from "../load/result.js";
import { Checker } from "../schema/checker.js";
import type { SettingNode } from "../schema/setting.js";
import { NestedView } from "./dotted-keys.js";

/** The configuration as a fresh start would load it, if the writable source held certain data. */
export class Trial {
  /** All layers. The writable source's have even the values that it would skip as invalid. */
  readonly layers: readonly Layer[];
  /** The layer that a save edits, the layers up to it, and those above it. */
  readonly target: Layer;
  readonly stored: readonly Layer[];
  readonly higher: readonly Layer[];
  /** `target`, and any layer that the same section of the same source gives. */
  readonly own: readonly Layer[];
  /** `target` as a new store would use it, and why that would skip values. */
  readonly #forgiven: Layer;
  /** `target` has its dotted keys nested. This maps them back to the keys that are stored. */
  readonly view: NestedView | undefined;
  readonly warnings: readonly Issue[];
  #faults: readonly Issue[] | undefined;

  constructor(
    private readonly loader: Loader,
    readonly results: readonly LoadResult[],
    /** The writable source's. */
    readonly result: LoadResult,
    /** The edits that led to this data. */
    readonly edits: readonly Edit[] = [],
  ) {
    const checker = Checker.lenient(loader);
    const layers = stack(loader, results, checker);
    const { source } = result;
    const rank = layers.findLastIndex((layer) => layer.source === source);
    this.#forgiven = layers[rank] as Layer;
    this.warnings = checker.findings?.list(true) ?? [];
    const target = source.forgiving
      ? spread(loader, source, this.#forgiven, rank, checker)
      : this.#forgiven;
    const { field } = loader.mountOf(source);
    if (!target.readOptions.byName) {
      this.view = new NestedView(field, target.data, sectionOf(target.description));
    }
    this.target = { ...target, data: this.view ? this.view.data : target.data };
    this.layers = layers.with(rank, this.target);
    this.stored = this.layers.slice(0, rank + 1);
    this.higher = this.layers.slice(rank + 1);
    const others = withoutWritable(this.stored, this.target);
    this.own = this.stored.filter((layer) => !others.includes(layer));
  }

  /** Whether a forgiving source has a value for an entry, but would skip it. */
  skips(node: SettingNode): boolean {
    return this.target.rawValues.has(node) && !this.#forgiven.rawValues.has(node);
  }

  /** The errors that a new store would fail with, rules included. */
  get faults(): readonly Issue[] {
    if (this.#faults) return this.#faults;
    const { loader, results } = this;
    // A link is gone at the next visit, so nothing that is saved may depend on it.
    const lasting = results.filter(
      ({ source }, index) => source.forgiving !== true || index <= results.indexOf(this.result),
    );
    const checker = new Checker(loader);
    const layers = stack(loader, lasting, checker);
    const check = (node: SettingNode): unknown => {
      if (!node.isTable) return resolve(node, layers, checker);
      const table: Data = { ...node.blank };
      for (const member of node.members ?? []) table[member.name as string] = check(member);
      if (node.options.validate) checker.validate(node.field, Object.freeze(table), node);
      return Object.freeze(table);
    };
    check(loader.layout.root);
    this.#faults = checker.findings?.list() ?? [];
    return this.#faults;
  }
}

/** The writable source's data as it is now, and a way to see what edits would make of it. */
export interface Trials {
  readonly before: Trial;
  /** Renders the edits as the source would store them, and loads that. It stores nothing. */
  after(edits: readonly Edit[]): Trial;
  /** The source had data when the store loaded it, and now has none. */
  readonly emptied: boolean;
}
