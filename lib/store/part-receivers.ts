import { equal, own } from "../data/plain.js";
import type { Definition } from "../schema/definition.js";
import { receiversInside } from "../schema/inner-receivers.js";
import { partAt, partsOf } from "../schema/parts.js";
import { Secret } from "../schema/secret.js";
import type { Receiver } from "../schema/types.js";
import { same } from "../schema/values.js";
import type { Cell } from "./cell.js";
import type { State } from "./state.js";
import { descend, pathTo, pick, type Target } from "./steps.js";

// A part's receiver is added to its entry, behind a filter for the changes of that part.

/** Adds a receiver for a part. Returns a function that removes it. */
export function onChangeOfPart(target: Target, receiver: Receiver): () => void {
  if (typeof receiver !== "function") throw new TypeError("onChange takes a function.");
  const { state, cell, steps } = target;
  return state.onChange(cell, (whole, wholeBefore) => {
    const [value, previous] = [pick(whole, steps), pick(wholeBefore, steps)];
    const now = descend(cell.node.field, whole, steps);
    const isAlike =
      !now.rest.length && now.field === descend(cell.node.field, wholeBefore, steps).field;
    const isSame = isAlike ? same(now.field, previous, value) : equal(previous, value);
    return isSame ? undefined : receiver(value, previous, pathTo(target));
  });
}

/** Adds the receivers that are declared on an entry, and on the fields inside it. */
export function addDeclaredReceivers(state: State, cell: Cell): void {
  const { field, path } = cell.node;
  for (const receiver of [field.options.onChange ?? []].flat()) state.onChange(cell, receiver);
  for (const { receiver, way, inSecret } of receiversInside(field)) {
    const [, member] = way.at(-1) as [string, Definition];
    const valueIn = (whole: unknown): unknown => {
      let [outer, value] = [field, whole];
      for (const [name, inner] of way) {
        const parts = partsOf(outer, value);
        // Another variant's field of the same name is not this one.
        if (own(parts?.members, name) !== inner) return;
        [outer, value] = [inner, partAt(parts, name)];
      }
      return value;
    };
    const shown = (value: unknown): unknown =>
      inSecret && value !== undefined && !(value instanceof Secret) ? new Secret(value) : value;
    state.onChange(cell, (whole, wholeBefore) => {
      const [value, previous] = [valueIn(whole), valueIn(wholeBefore)];
      if (same(member, previous, value)) return;
      return receiver(
        shown(value),
        shown(previous),
        [path, ...way.map(([name]) => name)].join("."),
      );
    });
  }
}
