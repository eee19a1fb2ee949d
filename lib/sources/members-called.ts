import { canonical } from "../issues/suggest.js";
import type { Definition, Members } from "../schema/definition.js";

const indexes = /* @__PURE__ */ new WeakMap<Members, Map<string, [string, Definition][]>>();

/** The members of this name, in any case style. */
export function membersCalled(members: Members | undefined, text: string): [string, Definition][] {
  if (!members) return [];
  let index = indexes.get(members);
  if (!index) {
    index = new Map();
    for (const member of Object.entries(members)) {
      const name = canonical(member[0]);
      index.set(name, [...(index.get(name) ?? []), member]);
    }
    indexes.set(members, index);
  }
  return index.get(canonical(text)) ?? [];
}
