import type { Data } from "../data/plain.js";
import { type Override, setAgain } from "../save/override.js";
import type { ParsedInputs } from "../schema/parsed-inputs.js";
import type { SettingNode } from "../schema/setting.js";

/** What a cell needs of the signal that stands for it. */
export interface Announcer {
  /** Takes the value that readers are to get. */
  show(value: unknown): void;
  /** Wakes the subscribers, unless `token` is the same as at the last call. */
  announce(token: unknown): void;
}

/** Where a table finds its members. */
export interface CellSource {
  at(node: SettingNode): Cell;
  /** The `current()` value, without making an entry's cell for it. */
  valueAt(node: SettingNode): unknown;
}

/** With more changed members than this, a table stops listing them. */
const FEW = 8;

/** What a table's cell has and an entry's has not. */
interface Branch {
  readonly source: CellSource;
  members: readonly Cell[] | undefined;
  /** What snapshots are copied from, as copying a frozen object is twenty times slower. */
  record: Data | undefined;
  /** The values in `record`, by position. */
  readonly values: unknown[];
  /** The members that have changed since `record` was filled, or nothing if any may have. */
  changed: Cell[] | undefined;
  /** Whether the last snapshot has been frozen. */
  frozen: boolean;
}

/** The state of one entry or table in one store. */
export class Cell {
  /** An entry's value. A table's last snapshot, which is good only while `stale` is false. */
  value: unknown;
  /** The value that receivers last heard of. */
  told: unknown;
  stale: boolean;
  /**
   * Set while the override is a plain write that nothing else has looked at. It tells which values
   * may follow that write with no new override, which would be most of their cost.
   */
  accepts: SettingNode["holds"] = undefined;
  inputs: ParsedInputs | undefined = undefined;
  /** The number of the last write that was saved. */
  savedSerial = 0;
  /** Made on first use: a cell that nobody has asked for has nobody to wake. */
  entry: Announcer | undefined = undefined;
  #override: Override | undefined;
  readonly #branch: Branch | undefined;

  constructor(
    readonly node: SettingNode,
    readonly parent: Cell | undefined,
    value: unknown,
    source: CellSource,
  ) {
    this.value = this.told = value;
    this.stale = node.isTable;
    if (!node.isTable) return;
    this.#branch = {
      source,
      members: undefined,
      record: undefined,
      values: [],
      changed: undefined,
      frozen: false,
    };
  }

  /** A table's members. An entry has none. */
  get members(): readonly Cell[] | undefined {
    const branch = this.#branch;
    if (branch) branch.members ??= this.node.members?.map(branch.source.at, branch.source);
    return branch?.members;
  }

  get override(): Override | undefined {
    if (this.accepts) this.#override = setAgain(this.#override as Override, this.value);
    this.accepts = undefined;
    return this.#override;
  }

  set override(override: Override | undefined) {
    this.accepts = undefined;
    this.#override = override && this.admit(override);
  }

  /** The override that is kept for a given one. */
  protected admit(override: Override): Override {
    return override;
  }

  /** Changes an entry's value, and so outdates the snapshots of the tables around it. */
  assign(value: unknown): void {
    this.value = value;
    this.entry?.show(value);
    let member: Cell = this;
    for (let table = this.parent; table; member = table, table = table.parent) {
      const branch = table.#branch as Branch;
      if (branch.changed && branch.changed.push(member) > FEW) branch.changed = undefined;
      if (table.stale) break;
      table.stale = true;
    }
  }

  /** Says that any member of a table may have changed. */
  outdate(): void {
    if (!this.#branch) return;
    this.#branch.changed = undefined;
    this.stale = true;
  }

  /** The values of a table's members, by position. */
  get memberValues(): readonly unknown[] {
    const snapshot = this.current() as Data;
    return this.#branch?.changed ? this.#branch.values : Object.values(snapshot);
  }

  /** Whether anybody has asked for the entry of a table around it. */
  get inWatchedTable(): boolean {
    for (let table = this.parent; table; table = table.parent) if (table.entry) return true;
    return false;
  }

  /** The present value, deeply frozen. */
  read(): unknown {
    const value = this.current();
    const branch = this.#branch;
    if (branch && !branch.frozen) {
      for (const node of this.node.members ?? []) if (node.isTable) branch.source.at(node).read();
      Object.freeze(value);
      branch.frozen = true;
    }
    return value;
  }

  /** `read`, but a table's snapshot may not be frozen yet. It is built only when it is asked for. */
  current(): unknown {
    if (!this.stale) return this.value;
    const branch = this.#branch as Branch;
    const nodes = this.node.members as readonly SettingNode[];
    branch.record ??= { ...this.node.blank };
    const { source, record, values } = branch;
    let changed = !this.value;
    for (const node of branch.changed?.map((member) => member.node) ?? nodes) {
      const value = source.valueAt(node);
      if (node.position < values.length && value === values[node.position]) continue;
      record[node.name as string] = values[node.position] = value;
      changed = true;
    }
    branch.changed = [];
    if (changed) {
      this.value = { ...record };
      branch.frozen = false;
    }
    this.stale = false;
    return this.value;
  }

  /** A table of the values that `pick` gives for the members. */
  compose(pick: (member: Cell) => unknown): unknown {
    const record: Data = { ...this.node.blank };
    for (const member of this.members ?? []) record[member.node.name as string] = pick(member);
    return Object.freeze(record);
  }

  /** The entries at or below this cell. */
  leaves(): Cell[] {
    return this.members?.flatMap((member) => member.leaves()) ?? [this];
  }
}
