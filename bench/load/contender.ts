import { makeTree, type Tree } from "../harness/tree.js";

export type Value = number | string | boolean;

/** Loads one TOML file into something new, and gives a function that reads its values. */
export type Load = (path: string) => Loaded | Promise<Loaded>;
type Loaded = () => unknown;

/** Declares the settings that have these defaults. */
export type Contender = (defaults: Tree<Value>) => Load;

/** Integers, strings and booleans, in turn. */
export function defaults(size: number): Tree<Value> {
  return makeTree(size, (index) => [0, "", false][index % 3]!);
}

/** What the file holds. Every value differs from its default. */
export function contents(size: number): Tree<Value> {
  return makeTree(size, (index) => [index + 1, `text ${index}`, true][index % 3]!);
}
