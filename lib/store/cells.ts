import type { ParsedInputs } from "../schema/parsed-inputs.js";
import type { SettingNode } from "../schema/setting.js";
import { Cell, type CellSource } from "./cell.js";

/** A store's cells. Each is made on first use: an entry that is only loaded needs just its value. */
export class Cells implements CellSource {
  /** Both are by the index of the node. */
  readonly #made: (Cell | undefined)[];
  readonly #loaded: unknown[];

  constructor(size: number) {
    this.#made = new Array(size);
    this.#loaded = new Array(size);
  }

  /** The cells so far. No other entry has an override or parsed inputs. */
  get made(): Cell[] {
    return this.#made.filter((cell) => cell !== undefined);
  }

  at(node: SettingNode): Cell {
    const { index, parent } = node;
    this.#made[index] ??= new Cell(node, parent && this.at(parent), this.#loaded[index], this);
    return this.#made[index];
  }

  valueAt(node: SettingNode): unknown {
    const cell = node.isTable ? this.at(node) : this.#made[node.index];
    return cell ? cell.current() : this.#loaded[node.index];
  }

  /** Gives an entry its first value, before anybody has asked for its cell. */
  load(node: SettingNode, value: unknown, inputs: ParsedInputs | undefined): void {
    this.#loaded[node.index] = value;
    if (inputs) this.at(node).inputs = inputs;
  }
}
