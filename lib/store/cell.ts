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
  /** What a stub covers. */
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
  override: Override | undefined = undefined;
  memo: Memo | undefined = undefined;
  /** Made on first use: a cell that nobody has asked for has nobody to wake. */
  entry: Announcer | undefined = undefined;
  readonly members: readonly Cell[] | undefined;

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

  /** The present value. A table's snapshot is built only when it is asked for. */
  read(): unknown {
    if (this.stale) {
      this.value = this.compose((member) => member.read());
      this.stale = false;
    }
    return this.value;
  }

  /** A table of the values that `pick` gives for the members: the last snapshot if it is that. */
  compose(pick: (member: Cell) => unknown): unknown {
    const last = this.value as Data | undefined;
    const members = this.members as readonly Cell[];
    if (!last)
      return Object.freeze(
        Object.fromEntries(members.map((member) => [member.slot.name, pick(member)])),
      );
    let next = last;
    for (const member of members) {
      const name = member.slot.name as string;
      const value = pick(member);
      if (Object.is(value, last[name])) continue;
      if (next === last) next = { ...last };
      next[name] = value;
    }
    return Object.freeze(next);
  }

  /** The entries at or below this cell. */
  leaves(): Cell[] {
    return this.members?.flatMap((member) => member.leaves()) ?? [this];
  }
}
