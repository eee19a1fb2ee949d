import { isRecord } from "../data/plain.js";
import { isPromise } from "../issues/realms.js";
import { advise } from "../issues/wording.js";
import type { Layer } from "../load/layer.js";
import { Checker } from "../schema/checker.js";
import type { RawValue } from "../schema/raw-value.js";
import type { Cell } from "./cell.js";
import { commit, type Update } from "./commit.js";
import { followFallbacks } from "./fallbacks.js";
import { untrackedInAll } from "./signals.js";
import type { State } from "./state.js";

/** Lists the updates of a commit, and tells the checker what is wrong with them. */
type Stage = (updates: Update[], checker: Checker) => void;

/** Throws if a recipe or rule is running. */
export function checkUnlocked(state: State): void {
  if (state.locked) {
    throw new TypeError(
      `The store cannot be written to inside a recipe or rule.${advise(" Change the draft instead.")}`,
    );
  }
}

/** Runs the app's code, which must not write to the store or subscribe the running effect. */
export function whileLocked<T>(state: State, run: () => T): T {
  checkUnlocked(state);
  state.locked = true;
  try {
    return untrackedInAll(run);
  } finally {
    state.locked = false;
  }
}

/** Runs the rules of the tables around the updates, on the values that they would have. */
export function checkTables(
  updates: readonly Pick<Update, "cell" | "value">[],
  checker: Checker,
  layers: readonly Layer[] = [],
): void {
  const ruled = updates.filter(({ cell }) => cell.node.ruled);
  if (!ruled.length) return;
  const staged = new Map(ruled.map(({ cell, value }) => [cell, value]));
  const touched = new Set<Cell>();
  for (let { cell } of ruled) {
    for (; cell.parent && cell.node.ruled; cell = cell.parent) touched.add(cell.parent);
  }
  const preview = (cell: Cell): unknown => {
    if (!touched.has(cell)) return staged.has(cell) ? staged.get(cell) : cell.read();
    const value = cell.compose(preview);
    const { node } = cell;
    // A rule is blamed on the highest source that has a hand in the table.
    const rawValue = layers.findLast(({ rawValues }) => rawValues.has(node))?.rawValues.at(node);
    if (node.options.validate) checker.validate(node.field, value, rawValue ?? node);
    return value;
  };
  for (const table of touched) if (!table.node.ruled) preview(table);
}

/** The updates of one commit by the program, checked like a load. Throws if anything is wrong. */
export function prepare(state: State, stage: Stage): Update[] {
  state.catchUp();
  const updates: Update[] = [];
  const checker = new Checker(state.loader);
  whileLocked(state, () => {
    stage(updates, checker);
    followFallbacks(state, updates, checker);
    checkTables(updates, checker);
  });
  checker.findings?.throwErrors();
  return updates;
}

/** One commit by the program: all of it, or none. */
export function transact(state: State, silent: boolean, stage: Stage): void {
  commit(state, prepare(state, stage), state.causeOfWrite(silent));
}

/** Visits each member of a table with what the program's record has for it. */
export function eachMember(
  table: Cell,
  at: RawValue,
  checker: Checker,
  visit: (member: Cell, rawValue: RawValue | undefined) => void,
): void {
  const { field } = table.node;
  if (!isRecord(at.raw)) return void checker.read(field, at);
  const rawValues = field.kind.keys?.match(at, checker) ?? [];
  table.members?.forEach((member, position) => {
    const rawValue = rawValues[position];
    // `undefined` clears an optional, and otherwise gives nothing.
    visit(
      member,
      rawValue?.raw !== undefined || member.node.field.kind.optional ? rawValue : undefined,
    );
  });
}

/** Refuses an async function, whose later half would run outside the call. */
export function refuseAsync(method: string, run: unknown, result?: unknown): void {
  if (typeof run !== "function") throw new TypeError(`${method} takes a function.`);
  const declaredAsync =
    (run as { [Symbol.toStringTag]?: string })[Symbol.toStringTag] === "AsyncFunction";
  if (isPromise(result)) result.catch(() => {});
  else if (!declaredAsync) return;
  throw new TypeError(
    `${method} takes a synchronous function.${advise(" Await first, then call it.")}`,
  );
}
