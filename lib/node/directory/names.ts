import type { Definition } from "../../schema/definition.js";
import { membersCalled } from "../../sources/members-called.js";

/** What a file sets. */
export interface Destination {
  /** From the source's table. It goes past the setting for an item of a list or map. */
  readonly path: readonly string[];
  readonly field: Definition;
}

/** What a file's name stands for: `db.password`, `db__password` or `DB_PASSWORD`. */
export function destinationOf(name: string, field: Definition): Destination | undefined {
  const { members, item, shape } = field.kind;
  const step = (key: string, inner: Definition, rest: string): Destination | undefined => {
    const found = rest ? destinationOf(rest, inner) : { path: [], field: inner };
    return found && { ...found, path: [key, ...found.path] };
  };

  if (item) {
    // The key of a plain value runs to the end, dots included.
    const nests = item.kind.members ?? item.kind.item;
    const split = name.includes("__") ? /^(.+?)__(.+)$/ : /^(.+?)\.(.+)$/;
    const [, key = name, rest = ""] = (nests && split.exec(name)) || [];
    if (shape !== "list") return step(key, item, rest);
    return /^\d+$/.test(key) ? step(String(Number(key)), item, rest) : undefined;
  }
  // From the longest start, so that db_host is dbHost where there is one.
  for (const { 0: gap, index } of [...name.matchAll(/(?:\.|__?|-)(?=.)|$/g)].reverse()) {
    const start = name.slice(0, index);
    if (start.includes("__")) continue;
    for (const [key, member] of membersCalled(members, start)) {
      const intoItem = gap.length === 1 && gap !== "." && member.kind.item;
      const found = !intoItem && step(key, member, name.slice(index + gap.length));
      if (found) return found;
    }
  }
  return undefined;
}
