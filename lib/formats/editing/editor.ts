import type { Syntax } from "../../data/json/syntax.js";
import { ConfigError } from "../../issues/config-error.js";

/** A new member of a table or list. */
export interface Addition<Node> {
  readonly key: string;
  readonly value: unknown;
  /** In a list, the kept item that it follows. With none it goes first. */
  readonly after?: Node;
}

/** The members that a table or list loses and gains. */
export interface Reshaping<Node> {
  readonly removed: Set<Node>;
  readonly added: Addition<Node>[];
}

/** Additions by the member that they follow, so that each place in the text is looked for once. */
export function byPlace<Node>(
  added: Addition<Node>[],
  follows = (addition: Addition<Node>): Node | undefined => addition.after,
): Map<Node | undefined, Addition<Node>[]> {
  const groups = new Map<Node | undefined, Addition<Node>[]>();
  for (const addition of added) {
    const after = follows(addition);
    if (!groups.get(after)?.push(addition)) groups.set(after, [addition]);
  }
  return groups;
}

/** How one format changes its text. It is called for inner values before those around them. */
export interface Editor<Node extends Syntax> {
  /** Whether a table or list can become `value` by changes to its members. */
  opens(node: Node, value: object, parent?: Node): boolean;
  /** Writes `value` in the node's place, or returns false to have it removed and added anew. */
  replace(node: Node, value: unknown, parent?: Node): boolean;
  reshape(node: Node, reshaping: Reshaping<Node>): void;
  /** Writes what had to wait until all changes were known. */
  finish?(): void;
}

/** Refuses an edit. The message must not quote the value. */
export function cannotSave(message: string): never {
  throw new ConfigError([{ code: "invalid", message }]);
}
