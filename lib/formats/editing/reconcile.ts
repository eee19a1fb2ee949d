import type { Syntax } from "../../data/json/syntax.js";
import { type Data, equal, isRecord, own } from "../../data/plain.js";
import type { Editor, Reshaping } from "./editor.js";
import { keptItems } from "./kept-items.js";

/**
 * Has an editor turn the text of `before` into that of `after`, touching only what differs.
 * Returns false if the value cannot be written where the node stands.
 */
export function reconcile<Node extends Syntax>(
  editor: Editor<Node>,
  node: Node,
  before: unknown,
  after: unknown,
  parent?: Node,
): boolean {
  if (equal(before, after)) return true;
  const lists = Array.isArray(before) && Array.isArray(after);
  const alike = lists || (isRecord(before) && isRecord(after));
  if (!alike || !editor.opens(node, after as object, parent)) {
    return editor.replace(node, after, parent);
  }

  const origins = lists ? keptItems(before, after) : undefined;
  const reshaping: Reshaping<Node> = { removed: new Set(node.members?.values()), added: [] };
  let previous: Node | undefined;
  for (const [index, [key, value]] of Object.entries(after as Data).entries()) {
    const origin = origins ? `${origins[index]}` : key;
    const member = node.members?.get(origin);
    if (member && reconcile(editor, member, own(before, origin), value, node)) {
      reshaping.removed.delete(member);
      previous = member;
    } else reshaping.added.push({ key, value, after: lists ? previous : undefined });
  }
  if (reshaping.removed.size || reshaping.added.length) editor.reshape(node, reshaping);
  return true;
}
