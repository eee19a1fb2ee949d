import { current, Immer, isDraft, isDraftable, nothing, original } from "immer";
import { isRecord } from "../data/plain.js";
import { advise } from "../issues/wording.js";
import { drafting } from "../schema/drafts.js";
import { DRAFT, written } from "../schema/raw-value.js";
import type { SettingNode } from "../schema/setting.js";
import type { Cell } from "./cell.js";
import type { State } from "./state.js";
import { eachMember, refuseAsync, transact } from "./transaction.js";
import { updateTo } from "./updates.js";

// Freezing is left to the fields, which copy first: immer would freeze the caller's own objects.
const immer = /* @__PURE__ */ new Immer({ autoFreeze: false });

/** The members that a draft has changed, if it has just those of its table, in their order. */
function changedIn(table: Cell, next: unknown): [SettingNode, unknown][] | undefined {
  if (!isRecord(next)) return;
  const nodes = table.node.members as readonly SettingNode[];
  const before = table.memberValues;
  const changed: [SettingNode, unknown][] = [];
  let position = 0;
  // Engines read a member faster in this loop than in any other.
  for (const name in next) {
    const node = nodes[position];
    if (name !== node?.name) return;
    if (next[name] !== before[position++]) changed.push([node, next[name]]);
  }
  return position === nodes.length ? changed : undefined;
}

/** What a recipe makes of the present value of a cell, or of a part of it. */
export function runRecipe(
  cell: Cell,
  present: unknown,
  recipe: (draft: never) => unknown,
): unknown {
  refuseAsync("modify", recipe);
  const run = (draft: unknown): unknown => {
    const result = recipe(draft as never);
    refuseAsync("modify", recipe, result);
    if (
      result !== undefined &&
      result !== draft &&
      isDraft(draft) &&
      current(draft) !== original(draft)
    ) {
      throw new TypeError(
        `A recipe must change its draft or return a value, not both.${advise(" Put its body in braces.")}`,
      );
    }
    // The caller may hold on to a returned value, and so to parts of the snapshot: freeze it.
    if (result !== undefined) cell.read();
    return result;
  };
  if (isDraftable(present)) return (drafting.withMapSet ?? immer).produce(present, run as never);
  const next = run(present);
  if (next === undefined) return present;
  return next === nothing ? undefined : next;
}

/** Overrides the entries that a recipe changes. */
export function modify(
  state: State,
  cell: Cell,
  recipe: (draft: never) => unknown,
  silent: boolean,
): void {
  transact(state, silent, (updates, checker) => {
    const stage = (target: Cell, next: unknown): void => {
      // Immer keeps the identity of what the recipe left alone.
      if (next === target.current()) return;
      const at = written(target.node, next, DRAFT);
      if (!target.node.isTable) {
        const update = updateTo(state, target, at, checker, "modify");
        if (update) updates.push(update);
        return;
      }
      const changed = changedIn(target, next);
      if (changed) for (const [node, value] of changed) stage(state.cells.at(node), value);
      else eachMember(target, at, checker, (member, rawValue) => stage(member, rawValue?.raw));
    };
    stage(cell, runRecipe(cell, cell.current(), recipe));
  });
}
