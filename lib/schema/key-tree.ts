import { canonical } from "../issues/suggest.js";
import type { Definition } from "./definition.js";

/** A key that leads to a member, or, where a `key` is a path, to more keys. */
export interface KeyNode {
  readonly spelling: string;
  readonly name: string;
  readonly field: Definition;
  readonly position: number;
  readonly alias: boolean;
  readonly inner: KeyTree | undefined;
  /** Another member has this key in another case style, so only the exact spelling counts. */
  exact?: boolean;
}

/** Keys by their canonical form, and by their declared one, which saves computing it. */
export type KeyTree = Map<string, KeyNode>;

/** The node that a key stands for, in whichever case style it is written. */
export function nodeFor(tree: KeyTree, key: string): KeyNode | undefined {
  const node = tree.get(key) ?? tree.get(canonical(key));
  return node?.exact && node.spelling !== key ? undefined : node;
}
