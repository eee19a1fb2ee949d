import type { Definition } from "../schema/definition.js";

/** What a flat name, such as that of a variable or file, sets. */
export interface Destination {
  /** From the source's table. It goes past the setting for an item of a list or map. */
  readonly path: readonly string[];
  readonly field: Definition;
  /** For each step of the path, which of its names was used: 0 is the present one, then the older. */
  readonly ranks: readonly number[];
}

/** The field of the parts that a user names: the items of a list or map, or what is inside `t.unknown`. */
export function itemOf(field: Definition): Definition | undefined {
  return field.kind.item ?? (field.kind.name === "any" ? field : undefined);
}

/** Sorts present names before older ones. */
export function byRank(a: Pick<Destination, "ranks">, b: Pick<Destination, "ranks">): number {
  for (let step = 0; step < a.ranks.length || step < b.ranks.length; step++) {
    const difference = (a.ranks[step] ?? 0) - (b.ranks[step] ?? 0);
    if (difference) return difference;
  }
  return 0;
}

/** Whether a better name has set a destination, or the list or map around it. `taken` is by path, as JSON. */
export function isOutranked(
  { path, ranks }: Destination,
  taken: ReadonlyMap<string, Destination>,
): boolean {
  return (
    ranks.some(Boolean) &&
    path.some((_, step) => {
      const other = taken.get(JSON.stringify(path.slice(0, step + 1)));
      // A table that is given whole may well lack this member.
      if (!other || (other.field.kind.members && step < path.length - 1)) return false;
      return byRank(other, { ranks: ranks.slice(0, step + 1) }) < 0;
    })
  );
}
