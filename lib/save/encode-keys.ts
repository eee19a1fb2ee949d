import { applyEdits, type Edit } from "../data/edits.js";
import { equal, isRecord, valueAt } from "../data/plain.js";
import { advise } from "../issues/wording.js";
import { Traced } from "../load/trace.js";
import { spellingsIn } from "../schema/capitals.js";
import { withoutRivals } from "../schema/keys.js";
import { holdsNull } from "../schema/no-value.js";
import { ABSENT, combineOf, fieldAt, madeAlike, type Parts, partAt } from "../schema/parts.js";
import { keysFor } from "../schema/values.js";
import { type Change, creates, isSame } from "./change.js";
import type { Encoded, Expected } from "./expected.js";
import { cannotSave, inside, isOwn, type Position, refuse } from "./position.js";
import { lastItemOf } from "./spelling.js";
import { checkReadable, collectionAt, type EncodePart, opened } from "./stored-data.js";

/** Encodes a table, union or map: the changed keys go into the data that is there. */
export function encodeKeys(
  given: Position,
  parts: Parts,
  change: Change | undefined,
  encodePart: EncodePart,
): Encoded {
  const isNew = !!change && creates(given.field, change);
  const isMap = parts.form === "map";
  if (change && !isNew) checkStillThere(given, parts);
  const at = ofOneVariant(given, parts);
  const { encoding, field, stored } = at;
  const raw = opened(at);
  const hasData = isRecord(raw);
  if (change && isNew && hasData) checkNotAddedToo(at, parts, change);
  const whole = at.whole || needsAllKeys(at, isMap, hasData);

  const changes = changesIn(at, parts, change, isNew);
  const removed = [...changes].flatMap(([key, { value }]) =>
    value === ABSENT ? (at.shown?.parts.get(key) ?? []) : [],
  );
  const edits: Edit[] = [];
  const expected = new Map<string, Expected>();
  const keys = isMap
    ? [...(stored?.parts.keys() ?? []), ...changes.keys()]
    : Object.keys(parts.values);
  const model = hasData ? raw : at.neighbour;
  const neighbour = isMap && isRecord(model) ? Object.values(model)[0] : undefined;
  const item = isMap ? lastItemOf(at) : undefined;
  const spelt = spellingsIn(
    stored?.givers.findLast((giver) => isOwn(encoding, giver)),
    stored?.parts.keys() ?? [],
  );

  for (const key of new Set(keys)) {
    const edit = changes.get(key);
    const share = encoding.style.byName ? model : withoutRivals(model, parts.members, key);
    const path = isMap ? [spelt(key)] : keysFor(key, fieldAt(parts, key), encoding.style, share);
    if (edit?.value === ABSENT) {
      edits.push({ path, value: isMap && needsNull(at, parts, key) ? null : undefined });
      continue;
    }
    const part = inside(at, parts, key, path, item);
    const carried = edit && isNew && carriedOver(given, parts, key, edit);
    // In a new table, a member that the program went on to edit started from its default.
    const start =
      isNew && edit && edit.from !== ABSENT ? new Traced(part.field, edit.from) : undefined;
    const encoded = encodePart(
      carried
        ? { ...part, ...carried }
        : {
            ...part,
            raw: valueAt(raw, path),
            neighbour: neighbour ?? valueAt(at.neighbour, path),
            stored: part.stored ?? start,
            // A new key beside a removed one may be that one under another name.
            originals: edit?.from === ABSENT ? [...part.originals, ...removed] : part.originals,
            whole,
          },
      carried ? undefined : edit,
    );
    // A map keeps the key of a cleared item.
    const isCleared = isMap && part.field.kind.optional && (edit ? !edit.unset : whole);
    const value = encoded.data === undefined && isCleared ? null : encoded.data;
    edits.push({ path, value });
    const isGone = isMap && edit && value === undefined && encoded.expected?.value === undefined;
    if (encoded.expected && !isGone) expected.set(key, encoded.expected);
  }

  // A forgiving source skips a whole entry for one bad key, so there that key has to go.
  const startsOver = encoding.rewrites && encoding.target.source.forgiving === true;
  const data = applyEdits(hasData && !startsOver ? raw : {}, edits);
  const isIdle = hasData ? equal(data, raw) : equal(data, {}) && !isNew && !whole;
  if (isIdle && !stored?.structure && !expected.size)
    return { data: given.raw, expected: undefined };
  return { data: isIdle ? given.raw : data, expected: { field, value: ABSENT, parts: expected } };
}

/** Whether a map's key is removed by a null, as a lower source would give it otherwise. */
function needsNull({ field, lower, encoding }: Position, parts: Parts, key: string): boolean {
  if (encoding.target.readOptions.text || combineOf(field) !== "merge") return false;
  return !!lower?.parts.get(key)?.givers.length && !holdsNull(fieldAt(parts, key));
}

/** Notes a conflict if the table that the program edited is gone, or is of another variant. */
function checkStillThere(at: Position, parts: Parts): void {
  const { encoding, shown, stored, path } = at;
  checkReadable(at);
  if (parts.form !== "table" || madeAlike(stored?.structure, parts)) return;
  if (!madeAlike(shown?.structure, parts)) {
    const reason = `${path} was removed or replaced after the program had edited it`;
    encoding.conflict ??= cannotSave(encoding.entry, encoding.target, reason);
  } else if (stored?.structure && at.raw !== undefined) {
    refuse(
      at,
      `a higher source chooses another ${parts.tag} for ${path}${advise(". Change it there")}`,
    );
  }
}

/** Notes a conflict if another writer has made the same table, with keys that ours would take on. */
function checkNotAddedToo(
  { encoding, stored, shown, path }: Position,
  parts: Parts,
  change: Change,
): void {
  const isTheirs = ([key, { givers }]: [string, Traced]): boolean =>
    !change.parts?.has(key) && givers.some((giver) => isOwn(encoding, giver));
  if (parts.form !== "table" || !shown?.structure || ![...(stored?.parts ?? [])].some(isTheirs))
    return;
  const reason = `another writer has added ${path} too, with other keys`;
  encoding.conflict ??= cannotSave(encoding.entry, encoding.target, reason);
}

/** A field that keeps a source's value while the variant changes is copied as it is stored. */
function carriedOver(
  { shown, stored }: Position,
  parts: Parts,
  key: string,
  { value }: Change,
): Partial<Position> | undefined {
  const old = shown?.parts.get(key);
  const field = fieldAt(parts, key);
  if (!old?.givers.length || madeAlike(shown?.structure, parts)) return;
  const fits =
    old.field === field ||
    (!old.structure &&
      old.field.kind.name === field.kind.name &&
      !old.field.kind.secret === !field.kind.secret);
  if (fits && isSame(field, old.value, value))
    return { stored: stored?.parts.get(key), whole: true };
  return undefined;
}

/** Leaves out what the sources have for another variant, or another type of data. */
function ofOneVariant(at: Position, parts: Parts): Position {
  const fitting = (traced: Traced | undefined): Traced | undefined =>
    !traced?.structure || madeAlike(traced.structure, parts) ? traced : undefined;
  const stored = fitting(parts.form === "map" ? collectionAt(at) : at.stored);
  const raw = at.stored && !fitting(at.stored) ? undefined : at.raw;
  return { ...at, raw, stored, shown: fitting(at.shown), lower: fitting(at.lower) };
}

/** Whether what is in force now would stop being so, once the writable layer gives a key. */
function needsAllKeys(
  { field, stored, encoding }: Position,
  isMap: boolean,
  hasData: boolean,
): boolean {
  if (!stored?.structure) return false;
  const combine = combineOf(field);
  if (encoding.rewrites && (combine !== "merge" || !stored.givers.length)) return true;
  return !hasData && (stored.givers.length ? combine === "replace" : isMap);
}

/** The program's changes. A new table also changes what a lower layer would merge into it. */
function changesIn(
  { lower, stored }: Position,
  parts: Parts,
  change: Change | undefined,
  isNew: boolean,
): ReadonlyMap<string, Change> {
  const changes = new Map(change?.parts);
  if (!isNew || stored?.structure || parts.form !== "table") return changes;
  for (const [key, { value: from, givers }] of lower?.parts ?? []) {
    if (givers.length && !changes.has(key)) {
      changes.set(key, { from, value: partAt(parts, key), leftOut: true });
    }
  }
  return changes;
}
