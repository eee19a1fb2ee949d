import type { Tree } from "../harness/tree.js";

/** A store of integers, whose entries are known by their position. */
export interface Subject {
  read(index: number): number;
  write(index: number, value: number): void;
  /** In one commit, sets the first three entries to `value`, `value + 1` and `value + 2`. */
  commit(value: number): void;
  /** Has `seen` called with each new value of one entry, before the write returns. */
  subscribe(index: number, seen: (value: number) => void): void;
}

/** Declares what stores of this shape can share, and gives a function that makes one. */
export type Contender = (tree: Tree<number>) => () => Subject;

/** The commit on a tree of plain values. It spells out its keys, as an app's recipe does. */
export function setThree(state: Tree<number>, value: number): void {
  const table = state.table0!;
  table.key0 = value;
  table.key1 = value + 1;
  table.key2 = value + 2;
}

/** Access by position, for the contenders that hold a tree of plain values. */
export function accessors(tree: Tree<number>) {
  const tables = Object.entries(tree).flatMap(([name, table]) =>
    Object.keys(table).map(() => name),
  );
  const keys = Object.values(tree).flatMap((table) => Object.keys(table));
  const tableOf = (state: Tree<number>, index: number) => state[tables[index]!]!;
  return {
    tableOf,
    keyOf: (index: number): string => keys[index]!,
    get: (state: Tree<number>, index: number): number => tableOf(state, index)[keys[index]!]!,
    set(state: Tree<number>, index: number, value: number): void {
      tableOf(state, index)[keys[index]!] = value;
    },
  };
}
