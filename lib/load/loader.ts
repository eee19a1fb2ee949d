import { DeclarationError } from "../issues/config-error.js";
import type { CheckContext } from "../schema/definition.js";
import { type Layout, layoutOf, type SettingNode } from "../schema/setting.js";
import { adviceOnPath, howToSet } from "./hints.js";
import { checkLoadOptions, type LoadOptions } from "./options.js";
import { type Description, isWritable, type Source } from "./source.js";

/** A table with its sources: all that is fixed before the first load. */
export class Loader implements CheckContext {
  readonly layout: Layout;
  readonly sources: readonly Source[];
  /** The positions of the sources, with the dependent ones last. */
  readonly loadOrder: readonly number[];
  readonly deprecated: LoadOptions["deprecated"];
  readonly defaults = new Map<unknown, Map<string, unknown>>();
  /** How each source last described itself, which decides how to set a value there. */
  readonly descriptions = new Map<Source, Description>();

  constructor(
    table: unknown,
    readonly options: LoadOptions,
  ) {
    this.layout = layoutOf(table);
    checkLoadOptions(options);
    this.sources = [...(options.sources ?? [])];
    const turn = (index: number): number => (this.sources[index]?.dependent ? 1 : 0);
    this.loadOrder = [...this.sources.keys()].sort((a, b) => turn(a) - turn(b));
    this.deprecated = options.deprecated;
    for (const source of this.sources) this.mountOf(source);
  }

  /** The entry or table at a path that the program gave. */
  nodeAt(path: string): SettingNode {
    const node = this.layout.byPath.get(path);
    if (node) return node;
    const advice = adviceOnPath(this.layout, `${path}`);
    throw new DeclarationError(`${path} is not a setting.${advice}`);
  }

  /** The position of the source that saves go to, or -1. */
  get writableIndex(): number {
    return this.sources.findLastIndex(isWritable);
  }

  /** The positions of the sources that may look up what the one at `index` gives. */
  dependentsOf(index: number): number[] {
    const later = this.loadOrder.slice(this.loadOrder.indexOf(index) + 1);
    return later.filter((other) => this.sources[other]?.dependent);
  }

  /** Where a source's data goes. */
  mountOf(source: Source): SettingNode {
    return source.mountAt === undefined ? this.layout.root : this.nodeAt(source.mountAt);
  }

  howToSet(path: string): string {
    return howToSet(this, path);
  }
}
