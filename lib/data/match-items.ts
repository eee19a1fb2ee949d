import { shared } from "../issues/copies.js";
import { isDate } from "../issues/realms.js";
import { equal, isRecord, MAX_DEPTH } from "./plain.js";

type List = readonly unknown[];

/** How to tell which items of two versions of a list are the same item. */
export interface Matching {
  /** Whether two items are equal. */
  readonly same?: (before: unknown, after: unknown) => boolean;
  /** The data inside a value that hides it, such as a secret. */
  readonly unwrap?: (value: unknown) => unknown;
  /**
   * What to do about an item that has no equal. `"find"` knows it by its name: its first text that
   * no other item has. `"liken"` goes by any such value. `"guess"` also goes by position.
   */
  readonly edited?: "find" | "liken" | "guess";
  /** Texts that name no item, such as the values of an enum. */
  readonly choices?: readonly unknown[];
  /** An item whose values, such as defaults, say nothing about which item has them. */
  readonly blank?: () => unknown;
  /** Items that were left alone are the very same objects, so equal ones may be so by chance. */
  readonly keepsIdentity?: boolean;
}

/**
 * Class instances show no values to index them by, so each is compared with only this many others.
 */
const MOST_COMPARED = 200;

/** For each item of `after`, its place in `before`, or -1 if it is new. It takes linear time. */
export function matchItems(before: List, after: List, matching: Matching = {}): number[] {
  const { same = equal, edited } = matching;
  const pairs = new Pairs(before, after, matching);
  pairs.inPlace(Object.is);
  pairs.byKey((item) => item, Object.is);
  if (matching.keepsIdentity && before.length === after.length) pairs.withSameText();
  pairs.inPlace(same);
  pairs.byKey((item) => pairs.factsOf(item).sort().join(), same);
  if (edited) pairs.byRareFacts();
  if (edited === "guess") pairs.byPosition();
  return pairs.places;
}

/** The pairs found so far. Each method looks only at the items that have no partner yet. */
class Pairs {
  readonly places: number[];
  readonly #taken: Uint8Array;
  #olds: number[];
  #news: number[];

  constructor(
    private readonly before: List,
    private readonly after: List,
    private readonly matching: Matching,
  ) {
    this.places = new Array(after.length).fill(-1);
    this.#taken = new Uint8Array(before.length);
    // Most of a long list is as it was, so its ends are paired before anything is allocated for them.
    let [start, oldEnd, newEnd] = [0, before.length, after.length];
    while (start < oldEnd && start < newEnd && before[start] === after[start])
      this.#pair(start, start++);
    while (start < oldEnd && start < newEnd && before[oldEnd - 1] === after[newEnd - 1]) {
      this.#pair(--oldEnd, --newEnd);
    }
    this.#olds = Array.from({ length: oldEnd - start }, (_, step) => start + step);
    this.#news = Array.from({ length: newEnd - start }, (_, step) => start + step);
  }

  /** Pairs the runs at both ends, and then the items that have kept their index. */
  inPlace(fits: (before: unknown, after: unknown) => boolean): void {
    const [olds, news] = [this.#olds, this.#news];
    const pairs = (place = -1, index = -1): boolean =>
      this.#areFree(place, index) &&
      fits(this.before[place], this.after[index]) &&
      this.#pair(place, index);
    for (let step = 0; pairs(olds[step], news[step]); step++);
    for (let step = 1; pairs(olds.at(-step), news.at(-step)); step++);
    if (this.before.length === this.after.length) for (const index of news) pairs(index, index);
    this.#dropPaired();
  }

  byKey(keyOf: (item: unknown) => unknown, fits: (a: unknown, b: unknown) => boolean): void {
    if (!this.#olds.length || !this.#news.length) return;
    // From the back, so that taking the first of many equal items is a pop.
    const groups = groupBy(this.#olds.toReversed(), (place) => [keyOf(this.before[place])]);
    for (const index of this.#news) {
      const group = groups.get(keyOf(this.after[index])) ?? [];
      for (let at = group.length - 1; at >= 0 && at >= group.length - MOST_COMPARED; at--) {
        if (!fits(this.before[group[at] as number], this.after[index])) continue;
        this.#pair(group.splice(at, 1)[0] as number, index);
        break;
      }
    }
    this.#dropPaired();
  }

  /**
   * Text says which item it is, and numbers do not: adding 1 to the ports 8080 and 8081 is not a
   * move.
   */
  withSameText(): void {
    const textOf = (item: unknown): string =>
      this.factsOf(item, (value) => typeof value === "string").join();
    for (const index of this.#news) {
      const [old, item] = [this.before[index], this.after[index]];
      const tables = isRecord(old) && isRecord(item) && this.#areFree(index, index);
      if (tables && textOf(old) === textOf(item)) this.#pair(index, index);
    }
    this.#dropPaired();
  }

  /** Pairs items that share a value which no other item has, the most alike first. */
  byRareFacts(): void {
    if (!this.#olds.length || !this.#news.length) return;
    const { edited, blank, choices } = this.matching;
    const strict = edited === "find";
    const usual = new Set(this.factsOf(blank?.()));
    const factsOf = (item: unknown, counts = (value: unknown) => typeof value !== "boolean") =>
      this.factsOf(item, counts).filter((fact) => !usual.has(fact));
    const isName = (value: unknown): boolean =>
      typeof value === "string" && !choices?.includes(value);
    const holders = (list: List, unpaired: number[]): Map<unknown, number[]> =>
      groupBy(strict ? [...list.keys()] : unpaired, (index) => factsOf(list[index]));
    const [olds, news] = [holders(this.before, this.#olds), holders(this.after, this.#news)];

    const candidates = this.#olds.flatMap((place) => {
      const facts = factsOf(this.before[place]);
      const names = factsOf(this.before[place], isName);
      const isRare = (fact: string): boolean => olds.get(fact)?.length === 1;
      const name = names.find(isRare);
      const partners = groupBy(facts.filter(isRare), (fact) => {
        const indexes = news.get(fact) ?? [];
        return indexes.length === 1 ? indexes : [];
      }) as Map<number, string[]>;
      return [...partners].flatMap(([index, shared]) => {
        const others = new Set(factsOf(this.after[index]));
        const likeness = facts.filter((fact) => others.has(fact)).length / facts.length;
        const named = !!name && shared.includes(name);
        // A server with another host is another server, even on the same port.
        const isSure = name ? named : likeness > 0.5 && names.every((fact) => others.has(fact));
        return isSure || !strict ? { place, index, rank: likeness + +named } : [];
      });
    });
    for (const { place, index } of candidates.sort((a, b) => b.rank - a.rank)) {
      if (this.#areFree(place, index)) this.#pair(place, index);
    }
    this.#dropPaired();
  }

  /** Pairs each item with the one that followed its predecessor. */
  byPosition(): void {
    for (const index of this.#news) {
      const previous = index ? (this.places[index - 1] as number) : -1;
      if ((previous >= 0 || !index) && this.#areFree(previous + 1, index)) {
        this.#pair(previous + 1, index);
      }
    }
  }

  /** Each scalar in an item as one text, with the keys that lead to it. */
  factsOf(item: unknown, counts = (_value: unknown): boolean => true): string[] {
    const facts: string[] = [];
    const seen = new Set<unknown>();
    const visit = (given: unknown, path: string, depth: number): void => {
      const value = this.matching.unwrap?.(given) ?? given;
      if (Array.isArray(value) || isRecord(value)) {
        if (depth > MAX_DEPTH || seen.has(value)) return;
        seen.add(value);
        for (const [key, part] of Object.entries(value)) visit(part, `${path}/${key}`, depth + 1);
        seen.delete(value);
      } else if (isDate(value)) facts.push(`${path}=${+value}`);
      else if (value != null && Object(value) !== value && counts(value)) {
        facts.push(`${path}=${typeof value} ${String(value)}`);
      }
    };
    visit(item, "", 0);
    return facts;
  }

  #areFree(place: number, index: number): boolean {
    return this.#taken[place] === 0 && this.places[index] === -1;
  }

  #pair(place: number, index: number): true {
    this.#taken[place] = 1;
    this.places[index] = place;
    return true;
  }

  #dropPaired(): void {
    this.#olds = this.#olds.filter((place) => !this.#taken[place]);
    this.#news = this.#news.filter((index) => this.places[index] === -1);
  }
}

function groupBy<T>(items: readonly T[], keysOf: (item: T) => unknown[]): Map<unknown, T[]> {
  const groups = new Map<unknown, T[]>();
  for (const item of items) {
    for (const key of keysOf(item)) if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}

/**
 * For a list in an edit, the place that each item had in the list that it replaces. A save knows
 * that better than a format could guess it, and so each comment stays with its item.
 */
export const knownPlaces: WeakMap<List, readonly number[]> = /* @__PURE__ */ shared(
  "knownPlaces",
  () => new WeakMap(),
);
