import { canonical } from "../issues/suggest.js";
import type { KeyNode, KeyTree } from "./definition.js";

/** The node that a key stands for, in whichever case style it is written. */
export function nodeFor(tree: KeyTree, key: string): KeyNode | undefined {
  const node = tree.get(key) ?? tree.get(canonical(key));
  return node?.exact && node.spelling !== key ? undefined : node;
}
