import type { Override } from "../../save/override.js";
import type { SettingNode } from "../../schema/setting.js";
import { reuseRecord } from "../../schema/values.js";
import { Cell } from "../cell.js";
import { Cells } from "../cells.js";
import type { State } from "../state.js";
import { pick } from "../steps.js";

/**
 * A fork's cells. It has one only where it has been read or written, so a large table costs no
 * more.
 */
export class ForkCells extends Cells {
  readonly #made = new Map<SettingNode, ForkCell>();
  /** The parent's values when the fork was closed. */
  last: unknown;
  /** The fork's own `stubs`. */
  stubs!: State["stubs"];

  constructor(readonly parent: State) {
    super(0);
  }

  override get made(): Cell[] {
    return [...this.#made.values()];
  }

  override at(node: SettingNode): ForkCell {
    let cell = this.#made.get(node);
    if (!cell) {
      cell = new ForkCell(node, node.parent && this.at(node.parent), this);
      this.#made.set(node, cell);
    }
    return cell;
  }

  override valueAt(node: SettingNode): unknown {
    const cell = this.#made.get(node);
    return cell ? cell.current() : this.inherited(node);
  }

  /** The parent's value. */
  inherited(node: SettingNode): unknown {
    if (this.last) return pick(this.last, node.parent ? node.path.split(".") : []);
    return node.isTable ? this.parent.cells.at(node).read() : this.parent.cells.valueAt(node);
  }
}

/** A fork's cell. Until something in it is written, a table is the parent's own snapshot. */
class ForkCell extends Cell {
  readonly #cells: ForkCells;
  #written = false;
  #composed = false;

  constructor(node: SettingNode, parent: ForkCell | undefined, cells: ForkCells) {
    super(node, parent, node.isTable ? undefined : cells.inherited(node), cells);
    this.#cells = cells;
    if (node.isTable) return;
    const { told, inputs } = cells.parent.cells.at(node);
    this.told = told;
    this.inputs = inputs;
  }

  /** Only a stub hides the parent: other changes lie over it, as `apply` would make them. */
  protected override admit(override: Override): Override {
    this.#markWritten();
    const isStubbed = this.#cells.stubs.get(this)?.length;
    return override.pinned && !isStubbed ? { ...override, pinned: false } : override;
  }

  override assign(value: unknown): void {
    super.assign(value);
    if (this.node.fallsBackOn) this.#markWritten();
  }

  override read(): unknown {
    return this.#written || !this.node.isTable ? super.read() : this.current();
  }

  override current(): unknown {
    if (!this.stale) return this.value;
    const before = this.value;
    if (!this.#written) {
      this.value = this.#cells.inherited(this.node);
      this.stale = false;
      return this.value;
    }
    super.current();
    // The first snapshot of its own is no change, if it has the same values.
    if (before && !this.#composed) {
      this.value = reuseRecord(before as never, this.value as never, () => undefined);
    }
    this.#composed = true;
    return this.value;
  }

  #markWritten(): void {
    for (let cell: Cell | undefined = this; cell; cell = cell.parent) {
      // `assign` stops at a stale table, but a new cell is stale inside one that is not.
      cell.outdate();
      (cell as ForkCell).#written = true;
    }
  }
}
