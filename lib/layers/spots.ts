import type { Slot } from "../schema/setting.js";
import { type Spot, within } from "../schema/spot.js";

/**
 * The spots of one layer. Most are a plain step from their table's, and only their key and value
 * are kept: an object for each would make a large load a third slower, in garbage collection.
 */
export class Spots {
  /** Both are by the index of the slot. A string is the key in the table's spot. */
  readonly #places: (Spot | string | undefined)[];
  readonly #raws: unknown[];

  constructor(expected = 0) {
    this.#places = new Array(expected);
    this.#raws = new Array(expected);
  }

  has({ index }: Slot): boolean {
    return this.#places[index] !== undefined;
  }

  /** The raw value alone, without making its spot. */
  rawAt({ index }: Slot): unknown {
    return this.#raws[index];
  }

  at(slot: Slot): Spot | undefined {
    const place = this.#places[slot.index];
    if (typeof place !== "string") return place;
    return within(this.at(slot.parent as Slot) as Spot, slot.name, place, this.rawAt(slot));
  }

  /** A table is set before its members, and cleared only together with them. */
  set(slot: Slot, spot: Spot | undefined): void {
    const isStep =
      spot?.key !== undefined &&
      !slot.isTable &&
      spot.parent === this.#places[(slot.parent as Slot).index];
    this.#places[slot.index] = isStep ? spot.key : spot;
    this.#raws[slot.index] = spot?.raw;
  }
}
