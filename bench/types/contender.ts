import type { Tree } from "../harness/tree.js";
import type { Value } from "../load/contender.js";

/** Writes a module that declares these settings, loads them, and names their values `values`. */
export type Contender = (defaults: Tree<Value>) => string;

/** An object literal with the source text of each member. */
export function literal<Member>(
  members: Record<string, Member>,
  write: (member: Member) => string,
): string {
  const lines = Object.entries(members).map(([key, member]) => `${key}: ${write(member)},`);
  return `{\n${lines.join("\n")}\n}`;
}
