import { Immer, isDraftable } from "immer";
import { type Data, isRecord } from "../data/plain.js";
import { Reader } from "../schema/reader.js";
import { CODE, type Dialect, type Spot, within, written } from "../schema/spot.js";
import { same } from "../schema/values.js";
import type { Cell, Override } from "./cell.js";
import { announce, checkTables, checkUnlocked, commit, guarded, type Update } from "./commit.js";
import type { State } from "./state.js";
import { overrideOf, updateTo, updateUnder } from "./updates.js";

const DRAFT: Dialect = { ...CODE, draft: true };

// Freezing is left to the fields, which copy first: immer would freeze the caller's own objects.
const immer = /* @__PURE__ */ new Immer({ autoFreeze: false });

type Stage = (updates: Update[], reader: Reader) => void;

/** One commit by the program: `stage` lists the updates, and they happen only if all is well. */
function transact(state: State, silent: boolean, stage: Stage, onPass?: () => void): Update[] {
  const updates: Update[] = [];
  const reader = new Reader(state.setup);
  guarded(state, () => {
    stage(updates, reader);
    checkTables(updates, reader);
  });
  reader.findings?.throwErrors();
  onPass?.();
  commit(state, updates, silent || state.silent ? "silent" : "program");
  return updates;
}

/** Visits each member of a table with what the program's record has for it. */
function eachMember(
  table: Cell,
  at: Spot,
  reader: Reader,
  visit: (member: Cell, spot: Spot | undefined) => void,
): void {
  const { field } = table.slot;
  if (!isRecord(at.raw)) return void reader.read(field, at);
  const spots = field.kind.keys?.match(at, reader) ?? [];
  table.members?.forEach((member, position) => {
    visit(member, spots[position]);
  });
}

/** Whether a record gives a member. `undefined` clears an optional, and otherwise gives nothing. */
function gives({ slot }: Cell, spot: Spot | undefined): spot is Spot {
  return !!spot && (spot.raw !== undefined || !!slot.field.kind.optional);
}

export function set(state: State, cell: Cell, input: unknown, silent: boolean): void {
  transact(state, silent, (updates, reader) => {
    const stage = (target: Cell, at: Spot | undefined): void => {
      if (target.members) {
        eachMember(target, at ?? written(target.slot, {}), reader, (member, spot) =>
          stage(member, gives(member, spot) ? spot : undefined),
        );
        return;
      }
      const update = updateTo(target, at, reader, "write");
      // What a table's input leaves out goes back to its default, which is no reason to pin it.
      if (at || !same(target.slot.field, target.value, update.value)) updates.push(update);
    };
    stage(cell, written(cell.slot, input));
  });
}

/** Refuses the result of an async function, whose later half would run outside the call. */
export function refuseAsync(method: string, run: unknown, result?: unknown): void {
  const declaredAsync =
    (run as { [Symbol.toStringTag]?: string })?.[Symbol.toStringTag] === "AsyncFunction";
  if (result instanceof Promise) result.catch(() => {});
  else if (typeof run === "function" && !declaredAsync) return;
  throw new TypeError(`${method} takes a synchronous function. Await first, then call it.`);
}

export function modify(
  state: State,
  cell: Cell,
  recipe: (draft: never) => unknown,
  silent: boolean,
): void {
  refuseAsync("modify", recipe);
  transact(state, silent, (updates, reader) => {
    const run = (draft: unknown): unknown => {
      const result = recipe(draft as never);
      refuseAsync("modify", recipe, result);
      return result;
    };
    const stage = (target: Cell, at: Spot): void => {
      const before = target.read() as Data;
      if (Object.is(at.raw, before)) return;
      if (target.members) {
        eachMember(target, at, reader, (member, spot) =>
          stage(member, spot ?? within(at, member.slot.name)),
        );
        return;
      }
      const update = updateTo(target, at, reader, "write");
      if (!same(target.slot.field, before, update.value)) updates.push(update);
    };
    const present = cell.read();
    const next = isDraftable(present) ? immer.produce(present, run as never) : run(present);
    stage(cell, written(cell.slot, next === undefined ? present : next, DRAFT));
  });
}

export function revert(state: State, cell: Cell): void {
  transact(state, false, (updates, reader) => {
    for (const leaf of cell.leaves()) {
      if (leaf.override) updates.push(updateUnder(state, leaf, undefined, reader));
    }
  });
}

export function unset(state: State, cell: Cell): void {
  const writable = state.writableRank() >= 0;
  transact(state, false, (updates, reader) => {
    for (const leaf of cell.leaves()) {
      const override = writable ? overrideOf(leaf, "remove", undefined, undefined) : undefined;
      updates.push(updateUnder(state, leaf, override, reader));
    }
  });
}

export function notify(state: State): void {
  checkUnlocked(state);
  if (!state.unannounced.size) return;
  state.afterWrite?.();
  announce(state, [...state.unannounced.keys()]);
}

export function stub(state: State, partial: unknown): () => void {
  const { silent } = state;
  const stubs = transact(state, silent, (updates, reader) => {
    const stage = (target: Cell, at: Spot): void => {
      if (!target.members) return void updates.push(updateTo(target, at, reader, "stub"));
      eachMember(target, at, reader, (member, spot) => gives(member, spot) && stage(member, spot));
    };
    stage(state.root, written(state.root.slot, partial));
  });

  const ending = new Set(stubs.map(({ override }) => override));
  const isOver = (override: Override | undefined): override is Override =>
    override?.action === "stub" && (override.done || ending.has(override));

  return () => {
    const stage: Stage = (updates, reader) => {
      for (const { cell, override } of stubs) {
        // Stubs may be restored in any order: a later one stays until its own turn.
        if (override?.done || covers(cell.override, override)) continue;
        let below = override;
        while (isOver(below)) below = below.under;
        updates.push(updateUnder(state, cell, below, reader));
      }
    };
    transact(state, silent, stage, () => {
      for (const override of ending) if (override) override.done = true;
    });
  };
}

function covers(top: Override | undefined, stubbed: Override | undefined): boolean {
  return !!top?.under && (top.under === stubbed || covers(top.under, stubbed));
}
