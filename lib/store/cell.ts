import type { Data } from "../data/plain.js";
import type { Memo } from "../schema/reader.js";
import type { Slot } from "../schema/setting.js";

/** What the program has put over an entry's sources. */
export interface Override {
  /** `"write"` and `"replace"` give a value; `"remove"` and `"replace"` hide the saved one. */
  readonly action: "write" | "remove" | "replace" | "stub";
  readonly value: unknown;
  readonly memo: Memo | undefined;
  /** The value before the first write that is not saved yet, with its memo. */
  from: unknown;
  fromMemo: Memo | undefined;
  /** Saved, but kept because a higher source shadows the writable one. For a stub: restored. */
  done: boolean;
  /** For a stub, what it covers. For a write, the stub that it was made over, and goes with. */
  under: Override | undefined;
}

/** What a cell needs of the signal that stands for it. */
export interface Announcer {
  /** Wakes the subscribers, if `token` is not the one they last saw. */
  announce(token: unknown): void;
}

/** The state of one entry or table in one store. */
export class Cell {
  /** An entry's value. A table's last snapshot, which is good only while `stale` is false. */
  value: unknown = undefined;
  /** The value that receivers last heard of. */
  told: unknown = undefined;
  stale: boolean;
  /** Whether a silent change of it has ever been announced. */
  wasSilent = false;
  override: Override | undefined = undefined;
  memo: Memo | undefined = undefined;
  /** Made on first use: a cell that nobody has asked for has nobody to wake. */
  entry: Announcer | undefined = undefined;
  readonly members: readonly Cell[] | undefined;
  #twin: { readonly record: Data; readonly values: unknown[] } | undefined;

  constructor(
    readonly slot: Slot,
    readonly parent: Cell | undefined,
    all: Cell[],
  ) {
    all.push(this);
    this.stale = slot.isTable;
    this.members = slot.isTable
      ? slot.members?.map((member) => new Cell(member, this, all))
      : undefined;
  }

  /** Whether anybody has asked for the entry of a table around it. */
  get inWatchedTable(): boolean {
    for (let table = this.parent; table; table = table.parent) if (table.entry) return true;
    return false;
  }

  /** The present value. A table's snapshot is built only when it is asked for. */
  read(): unknown {
    if (!this.stale) return this.value;
    const members = this.members as readonly Cell[];
    // Copying a frozen object is twenty times slower than copying this twin, which never is.
    this.#twin ??= { record: { ...this.slot.blank }, values: members.map(() => undefined) };
    const { record, values } = this.#twin;
    let changed = !this.value;
    for (let position = 0; position < members.length; position++) {
      const member = members[position] as Cell;
      const value = member.stale ? member.read() : member.value;
      if (value === values[position]) continue;
      record[member.slot.name as string] = values[position] = value;
      changed = true;
    }
    if (changed) this.value = Object.freeze({ ...record });
    this.stale = false;
    return this.value;
  }

  /** A table of the values that `pick` gives for the members. */
  compose(pick: (member: Cell) => unknown): unknown {
    const record: Data = { ...this.slot.blank };
    for (const member of this.members ?? []) record[member.slot.name as string] = pick(member);
    return Object.freeze(record);
  }

  /** The entries at or below this cell. */
  leaves(): Cell[] {
    return this.members?.flatMap((member) => member.leaves()) ?? [this];
  }
}
