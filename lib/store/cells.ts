import type { Memo } from "../schema/reader.js";
import type { Layout, Slot } from "../schema/setting.js";
import { Cell, type CellSource } from "./cell.js";

/** A store's cells. Each is made on first use: an entry that is only loaded needs just its value. */
export class Cells implements CellSource {
  /** Both are by the index of the slot. */
  readonly #made: (Cell | undefined)[];
  readonly #loaded: unknown[];

  constructor({ slots }: Layout) {
    this.#made = new Array(slots.length);
    this.#loaded = new Array(slots.length);
  }

  /** The cells so far. No other entry has an override or a memo. */
  get made(): Cell[] {
    return this.#made.filter((cell) => cell !== undefined);
  }

  at(slot: Slot): Cell {
    const { index, parent } = slot;
    this.#made[index] ??= new Cell(slot, parent && this.at(parent), this.#loaded[index], this);
    return this.#made[index];
  }

  valueAt(slot: Slot): unknown {
    const cell = slot.isTable ? this.at(slot) : this.#made[slot.index];
    return cell ? cell.current() : this.#loaded[slot.index];
  }

  /** Gives an entry its first value, before anybody has asked for its cell. */
  load(slot: Slot, value: unknown, memo: Memo | undefined): void {
    this.#loaded[slot.index] = value;
    if (memo) this.at(slot).memo = memo;
  }
}
