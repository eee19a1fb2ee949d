import { knownPlaces } from "../data/match-items.js";
import { isRecord } from "../data/plain.js";
import { advise } from "../issues/wording.js";
import type { Traced } from "../load/trace.js";
import { patchedIndexes } from "../schema/fields/list.js";
import { ABSENT, combineOf, fieldAt, itemsOf, type Parts, partsOf } from "../schema/parts.js";
import type { RawValue } from "../schema/raw-value.js";
import { revealed } from "../schema/secret.js";
import { type Change, creates } from "./change.js";
import type { Encoded, Expected } from "./expected.js";
import { findItems, type MergedItem, mergeItems } from "./lists.js";
import { inside, isHigher, isOwn, type Position, refuse, whyNotRemovable } from "./position.js";
import { lastItemOf, spelt } from "./spelling.js";
import { checkReadable, collectionAt, type EncodePart, opened } from "./stored-data.js";

/** An item of the list as it is before the save. */
interface Item {
  /** As the layers up to the writable one give it. An item of a higher source has none. */
  readonly stored?: Traced;
  /** As all layers give it. An item of a list that a higher source replaces has none. */
  readonly shown?: Traced | undefined;
  /** The index that it has to keep, as a higher source sets it by that index. */
  readonly fixedIndex?: number | undefined;
}

/** An item of the list as it is to be. */
type NextItem = Item & MergedItem<Change>;

/** Encodes a list: the program's changes are merged into the items that are there. */
export function encodeItems(
  given: Position,
  parts: Parts,
  change: Change | undefined,
  encodePart: EncodePart,
): Encoded {
  // The parts of a table that the list replaces are no items of it.
  const ifList = (traced: Traced | undefined): Traced | undefined => {
    const { form = "list", alternative = parts.alternative } = traced?.structure ?? {};
    return form === "list" && alternative === parts.alternative ? traced : undefined;
  };
  const found = ifList(collectionAt(given));
  const list = found?.structure && found;
  const at = { ...given, stored: list, shown: ifList(given.shown), lower: ifList(given.lower) };
  const { encoding, field } = at;
  const isNew = !!change && creates(field, change);
  if (!isNew) checkReadable(given, (list?.parts.size ?? 0) === itemsOf(list?.structure).length);

  const items = itemsAt(at);
  const next = change
    ? mergedItems(at, parts, change, items)
    : items.filter(({ stored }) => stored).map((item, place) => ({ ...item, place }));
  const olds = [...(list?.parts.values() ?? [])];
  const isIdle =
    next.length === olds.length &&
    next.every((item: NextItem, index) => !item.change && item.stored === olds[index]);
  if (isIdle && !isNew && !at.whole && !encoding.rewrites) return { data: at.raw, expected: list };

  const raw = opened(at);
  const raws = Array.isArray(raw) ? raw : isRecord(raw) && !patches(list) ? [raw] : [];
  const [neighbour] = raws.length || !Array.isArray(at.neighbour) ? raws : at.neighbour;
  const merged = at.whole ? new Set() : mergedFromBelow(at, olds);
  const item = lastItemOf(at);
  const data: unknown[] = [];
  const places: number[] = [];
  const expected = new Map<string, Expected>();

  next.forEach(({ stored, shown, fixedIndex, change: edit }: NextItem, index) => {
    if (stored && merged.has(stored)) {
      if (edit) refuse(at, whyNotRemovable(encoding.target, stored.givers));
      expected.set(`${index}`, stored);
      return;
    }
    const isOurs = stored?.givers.every((giver) => isOwn(encoding, giver));
    const place = isOurs && stored?.first && raws.length ? Number(stored.first.key ?? 0) : -1;
    // An item that a variable adds by its index gets the rest of its keys from that variable.
    const isPatch = !stored && fixedIndex !== undefined;
    const part = {
      ...inside(at, parts, `${index}`, [`${data.length}`], item),
      raw: raws[place],
      neighbour,
      shown,
      stored: isPatch ? undefined : (stored ?? shown),
      whole: place < 0 && !isPatch,
    };
    const encoded = encodePart(part, edit);
    data.push(encoded.data ?? null);
    places.push(place);
    expected.set(
      `${index}`,
      encoded.expected ?? { field: part.field, value: ABSENT, given: false },
    );
  });
  if (Array.isArray(at.raw)) knownPlaces.set(data, places);
  return { data: spelt(at, data, data), expected: { field, value: ABSENT, parts: expected } };
}

function patches(list: Traced | undefined): boolean {
  return !!list?.givers.some((giver) => patchedIndexes(giver).length);
}

/** The stored items, each as it shows, between the items that only higher sources give. */
function itemsAt(at: Position): Item[] {
  const { stored, shown } = at;
  const olds = [...(stored?.parts.values() ?? [])];
  if (!shown?.givers.length || shown === stored)
    return olds.map((old) => ({ stored: old, shown: old }));

  const idOf = ({ first }: Traced): string | undefined =>
    first && `${first.readOptions.rank} ${first.key}`;
  const byId = new Map(olds.map((old) => [idOf(old), old]));
  byId.delete(undefined);
  // Items that a `combine` function returns cannot be traced, so they are matched by value.
  const combined = olds[0] && [...shown.parts.values()].some(({ first }) => !first);
  const places = combined
    ? findItems((olds[0] as Traced).field, itemsOf(shown.structure), itemsOf(stored?.structure))
    : [];
  const higher = higherGivers(at);
  const patched = new Set(higher.flatMap(patchedIndexes));
  const onlyPatches = higher.every((giver) => patchedIndexes(giver).length);

  const visible = [...shown.parts.values()].map((item, index): Item => {
    const old = byId.get(idOf(item)) ?? olds[places[index] ?? -1];
    const fixedIndex = patched.has(index) && (old || onlyPatches) ? index : undefined;
    return { ...(old && { stored: old }), shown: item, fixedIndex };
  });
  const byStored = new Map(visible.map((item) => [item.stored, item]));
  const front = visible.slice(
    0,
    Math.max(
      0,
      visible.findIndex((item) => item.stored),
    ),
  );
  return [
    ...front,
    ...olds.map((old) => byStored.get(old) ?? { stored: old }),
    ...visible.slice(front.length).filter((item) => !item.stored),
  ];
}

function higherGivers({ shown, encoding }: Position): RawValue[] {
  return shown?.givers.filter((giver) => isHigher(encoding, giver)) ?? [];
}

/** The items that the layers up to the writable one are to give. */
function mergedItems(
  at: Position,
  parts: Parts,
  change: Change,
  items: readonly Item[],
): NextItem[] {
  const { encoding, field, shown, path } = at;
  const now = items.map((item) => (item.shown ?? item.stored)?.value);
  const before = itemsOf(partsOf(field, change.from));
  const merged = mergeItems(fieldAt(parts, "0"), before, change, now).map(
    (each): NextItem => ({ ...items[each.place], ...each }),
  );

  const higher = higherGivers(at);
  const source = higher[0]?.readOptions.source;
  for (const { place, change: edit, stored, fixedIndex } of merged) {
    // Text has nothing to merge with: it is simply added, whoever else has removed the old one.
    if (edit && place < 0 && edit.from !== ABSENT && typeof revealed(edit.value) !== "string") {
      const index = merged.findIndex((item) => item.change === edit);
      refuse(at, `${path}.${index} was removed or replaced after the program had edited it`);
    }
    if (place >= 0 && edit && !stored && fixedIndex === undefined && !encoding.pinned) {
      refuse(at, `the item that was edited is one of ${source}${advise(". Change it there")}`);
    }
  }

  // A `set` with only new items replaces the shadowed list too. Removing items does not.
  const replaces =
    encoding.pinned &&
    higher.length > 0 &&
    higher.length === shown?.givers.length &&
    merged.some((item) => item.change) &&
    merged.every((item) => item.change || item.unseen);
  const next = merged.filter((item) => item.change || (item.stored && !replaces));

  for (const { fixedIndex, shown: item, stored } of items) {
    if (fixedIndex === undefined) continue;
    const there = next[fixedIndex];
    const isKept = merged.some((each) => each.shown === item);
    const fits = there ? there.shown === item : !stored && isKept;
    const storedCount = items.filter((each) => each.stored).length;
    if (fits && next.length >= Math.min(fixedIndex, storedCount)) continue;
    refuse(
      at,
      `${source} sets items by their index, and this change would move them${advise(". Make it there")}`,
    );
  }
  return next;
}

/** The items that the lower layers go on giving, because the writable one only adds to them. */
function mergedFromBelow({ field, lower }: Position, olds: readonly Traced[]): Set<unknown> {
  if (combineOf(field, "list") === "replace" || !lower?.givers.length || !olds[0]) return new Set();
  const values = olds.map(({ value }) => value);
  const places =
    combineOf(field, "list") === "merge"
      ? [...lower.parts.keys()].map(Number)
      : findItems(olds[0].field, itemsOf(lower.structure), values);
  return new Set(places.map((place) => olds[place]));
}
