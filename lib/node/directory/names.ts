import type { Definition } from "../../schema/definition.js";
import { type Destination, itemOf } from "../../sources/destination.js";
import { membersCalled } from "../../sources/members-called.js";

/** What a file's name stands for: `db.password`, `db__password` or `DB_PASSWORD`, or else an alias. */
export function destinationOf(name: string, field: Definition): Destination | undefined {
  return descend(name, field, false) ?? descend(name, field, true);
}

function descend(name: string, field: Definition, aliases: boolean): Destination | undefined {
  const { members, shape } = field.kind;
  const item = itemOf(field);
  const step = (
    key: string,
    inner: Definition,
    rest: string,
    rank = 0,
  ): Destination | undefined => {
    const found = rest ? descend(rest, inner, aliases) : { path: [], ranks: [], field: inner };
    return found && { ...found, path: [key, ...found.path], ranks: [rank, ...found.ranks] };
  };

  if (item) {
    // The key of a plain value runs to the end, dots included, as in `ca.crt`. So may a free-form one.
    const hasParts = item.kind.members ?? item.kind.item;
    const byUnderscores = (hasParts ?? itemOf(item)) && /^(.+?)__(.+)$/.exec(name);
    const [, key = name, rest = ""] =
      byUnderscores || (hasParts && /^(.+?)\.(.+)$/.exec(name)) || [];
    if (shape !== "list") return step(key, item, rest);
    return /^\d+$/.test(key) ? step(String(Number(key)), item, rest) : undefined;
  }
  // From the longest start, so that db_host is dbHost where there is one.
  for (const { 0: gap, index } of [...name.matchAll(/(?:\.|__?|-)(?=.)|$/g)].reverse()) {
    const start = name.slice(0, index);
    for (const { name: key, field: member, rank, words } of membersCalled(
      members,
      start,
      aliases,
    )) {
      if (start.includes("__") && words.length < 2) continue;
      const intoItem = gap.length === 1 && gap !== "." && itemOf(member);
      const found = !intoItem && step(key, member, name.slice(index + gap.length), rank);
      if (found) return found;
    }
  }
  return undefined;
}
