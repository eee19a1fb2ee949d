import { type RawValue, within } from "../schema/raw-value.js";
import type { SettingNode } from "../schema/setting.js";

/**
 * The raw values of one layer. Most are a plain step from their table's, and only their key and value
 * are kept: an object for each would make a large load a third slower, in garbage collection.
 */
export class RawValues {
  /** Both are by the index of the node. A string is the key in the table's raw value. */
  readonly #places: (RawValue | string | undefined)[];
  readonly #raws: unknown[];

  constructor(expected = 0) {
    this.#places = new Array(expected);
    this.#raws = new Array(expected);
  }

  has({ index }: SettingNode): boolean {
    return this.#places[index] !== undefined;
  }

  /** The data at a node, without making a `RawValue` for it. */
  rawAt({ index }: SettingNode): unknown {
    return this.#raws[index];
  }

  at(node: SettingNode): RawValue | undefined {
    const place = this.#places[node.index];
    if (typeof place !== "string") return place;
    return within(
      this.at(node.parent as SettingNode) as RawValue,
      node.name,
      place,
      this.rawAt(node),
    );
  }

  /** A table is set before its members, and cleared only together with them. */
  set(node: SettingNode, rawValue: RawValue | undefined): void {
    const isStep =
      rawValue?.key !== undefined &&
      !node.isTable &&
      rawValue.parent === this.#places[(node.parent as SettingNode).index];
    this.#places[node.index] = isStep ? rawValue.key : rawValue;
    this.#raws[node.index] = rawValue?.raw;
  }
}
