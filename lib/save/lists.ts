import { type Matching, matchItems } from "../data/match-items.js";
import { Checker } from "../schema/checker.js";
import type { Definition } from "../schema/definition.js";
import { ABSENT } from "../schema/parts.js";
import { standalone } from "../schema/raw-value.js";
import { revealed } from "../schema/secret.js";
import { same } from "../schema/values.js";

// Items have no keys. This tells which is which after the program, or somebody else, has edited a list.

type List = readonly unknown[];

function matchingOf(item: Definition): Matching {
  const describing = { defaults: new Map(), describing: true };
  return {
    same: (a, b) => same(item, a, b),
    unwrap: revealed,
    choices: Object.values(item.kind.members ?? {}).flatMap(({ kind }) => kind.choices ?? []),
    blank: () => Checker.lenient(describing).finish(item, undefined, standalone(undefined)),
  };
}

/** For each item after a write, its place before it, or -1. `written` is the program's own list. */
export function pairItems(item: Definition, before: List, after: List, written: unknown): number[] {
  // An item that had to be checked again is a copy, but the program wrote the very same object.
  let olds: Set<unknown> | undefined;
  const inputs = Array.isArray(written) ? [...written] : after;
  const items = after.map((value, index) => {
    const given = inputs[index];
    if (given === value || typeof given !== "object" || !Object.isFrozen(given)) return value;
    olds ??= new Set(before);
    return olds.has(given) ? given : value;
  });
  return matchItems(before, items, { ...matchingOf(item), edited: "guess", keepsIdentity: true });
}

/** For each item of `before`, its place in what others have made of that list, or -1. */
export function findItems(item: Definition, before: List, now: List): number[] {
  const found = new Array<number>(before.length).fill(-1);
  matchItems(before, now, { ...matchingOf(item), edited: "find" }).forEach((old, place) => {
    if (old >= 0) found[old] = place;
  });
  return found;
}

/** What is needed here of the change to an item. */
interface ItemChange {
  readonly from: unknown;
  readonly value: unknown;
  readonly parts?: unknown;
}

/** One item of a merged list. */
export interface MergedItem<Change> {
  /** Its place in the list that was merged into, or -1 if it is new or cannot be found there. */
  readonly place: number;
  readonly change?: Change | undefined;
  /** The program never saw it. */
  readonly unseen?: boolean;
}

/** Makes the program's changes to the list `before` in the list `now`, which others have edited. */
export function mergeItems<Change extends ItemChange>(
  item: Definition,
  before: List,
  { places = [], parts }: { places?: readonly number[]; parts?: ReadonlyMap<string, Change> },
  now: List,
): MergedItem<Change>[] {
  const found = findItems(item, before, now);
  const seen = new Set(found);
  const mine = places
    .map((old, index) => ({ old, place: found[old] ?? -1, change: parts?.get(`${index}`) }))
    .filter(({ place, change }) => place >= 0 || change);

  // An item that the program left nothing of may be a new one, which others' edits are not meant for.
  for (const each of mine) {
    const { place, change } = each;
    if (place < 0 || !change?.parts || same(item, change.from, now[place])) continue;
    const [kin] = matchItems([change.from], [change.value], {
      ...matchingOf(item),
      edited: "liken",
    });
    if (kin === 0) continue;
    seen.delete(place);
    each.place = -1;
  }

  // Another writer, or an earlier try, may have made the same change, or put an item back.
  for (const version of ["value", "from"] as const) {
    const loose = mine.filter(({ place, change }) => place < 0 && change?.[version] !== ABSENT);
    const free = loose.length ? [...now.keys()].filter((place) => !seen.has(place)) : [];
    const values = loose.map(({ change }) => change?.[version]);
    const others = free.map((place) => now[place]);
    matchItems(others, values, matchingOf(item)).forEach((position, index) => {
      const [place, each] = [free[position], loose[index]];
      if (place === undefined || !each) return;
      seen.add(place);
      each.place = place;
      if (version === "value") each.change = undefined;
    });
  }

  // New items follow the item that they followed. Those at the end stay at the end.
  const last = mine.findLastIndex(({ old, place }) => old >= 0 || place >= 0);
  const followers = new Map<number, MergedItem<Change>[]>([[-1, []]]);
  let anchor = -1;
  for (const each of mine.slice(0, last + 1)) {
    if (each.place < 0) followers.get(anchor)?.push(each);
    else {
      anchor = each.place;
      followers.set(anchor, []);
    }
  }

  // The others' order stands, unless the program has changed the order itself.
  const kept = mine.filter(({ place }) => place >= 0);
  const olds = places.filter((old) => old >= 0);
  if (olds.every((old, index) => old > (olds[index - 1] ?? -1))) {
    kept.sort((a, b) => a.place - b.place);
  }
  let next = 0;
  const merged = now.flatMap((_, place): MergedItem<Change>[] => {
    if (!seen.has(place)) return [{ place, unseen: true }];
    const each = followers.has(place) ? kept[next++] : undefined;
    return each ? [each, ...(followers.get(each.place) ?? [])] : [];
  });
  return [...(followers.get(-1) ?? []), ...merged, ...mine.slice(last + 1)];
}
