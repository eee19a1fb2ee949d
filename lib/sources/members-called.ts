import { replaceEvery } from "../issues/long-text.js";
import { canonical } from "../issues/suggest.js";
import type { Definition, Members } from "../schema/definition.js";

/** A member under one of its names. */
interface Called {
  readonly name: string;
  readonly field: Definition;
  /** 0 for its own name, and from 1 for its aliases. */
  readonly rank: number;
  /** That name, or the steps of that alias. */
  readonly words: readonly string[];
}

const indexes = /* @__PURE__ */ new WeakMap<Members, Map<string, Called[]>>();
const longest = /* @__PURE__ */ new WeakMap<Members, number>();

function indexOf(members: Members): Map<string, Called[]> {
  const index = new Map<string, Called[]>();
  for (const [name, field] of Object.entries(members)) {
    [name, ...(field.options.aliases ?? [])].forEach((spelling, rank) => {
      const words = typeof spelling === "string" ? spelling.split(".") : spelling;
      const key = canonical(words.join(""));
      index.set(key, [...(index.get(key) ?? []), { name, field, rank, words }]);
    });
  }
  indexes.set(members, index);
  return index;
}

/** The length of the longest name or alias, without its separators. */
export function longestName(members: Members | undefined): number {
  if (!members) return 0;
  if (!longest.has(members)) {
    const names = [...(indexes.get(members) ?? indexOf(members)).keys()];
    longest.set(
      members,
      names.reduce((most, { length }) => Math.max(most, length), 0),
    );
  }
  return longest.get(members) as number;
}

/** The members of this name, in any case style, and on request those with this alias. */
export function membersCalled(
  members: Members | undefined,
  text: string,
  aliases: boolean,
): Called[] {
  if (!members) return [];
  const index = indexes.get(members) ?? indexOf(members);
  const found = index.get(canonical(aliases ? replaceEvery(text, /\./g, "") : text)) ?? [];
  return aliases ? found : found.filter(({ rank }) => !rank);
}
