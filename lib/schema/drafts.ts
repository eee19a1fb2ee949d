import { enableMapSet, Immer } from "immer";
import { shared } from "../issues/copies.js";

/**
 * Set once a field may hold a Map or Set: an instance of immer that can draft those. A table may
 * come from another copy of this package than its store, and so with another copy of immer.
 */
export const drafting: { withMapSet?: Immer } = /* @__PURE__ */ shared("drafting", () => ({}));

/** Says that a field may hold a Map or Set, which immer otherwise refuses to draft. */
export function allowMapAndSet(): void {
  if (drafting.withMapSet) return;
  enableMapSet();
  drafting.withMapSet = new Immer({ autoFreeze: false });
}
