import { applyEdits, type Edit, editsBetween } from "../data/edits.js";
import { KEY_CASES, type KeyCase, recase } from "../data/key-case.js";
import { equal, isRecord, valueAt } from "../data/plain.js";
import { ConfigError } from "../issues/config-error.js";
import type { Issue } from "../issues/issue.js";
import { expand } from "../schema/embedded.js";
import { type Memo, Reader } from "../schema/reader.js";
import { type Slot, wayFrom } from "../schema/setting.js";
import { type Spot, standalone } from "../schema/spot.js";
import { keysFor, type Style, same, write } from "../schema/values.js";
import { type Layer, sectionOf, spread } from "./layer.js";
import { foldOwn, resolve } from "./resolve.js";
import type { Setup } from "./setup.js";

/** What the program has done to one entry, and wants saved. */
export interface Wish {
  readonly slot: Slot;
  /** `"remove"` takes the key out. `"replace"` does that first, then writes the value. */
  readonly action: "write" | "remove" | "replace";
  readonly value?: unknown;
  /** The value that the program started from. Only the keys that differ from it are written. */
  readonly from?: unknown;
  readonly memos?: readonly (Memo | undefined)[];
}

/** The edits to a layer's data that make it give what was wished. Throws if there are none. */
export function planEdits(
  setup: Setup,
  below: readonly Layer[],
  target: Layer,
  wishes: readonly Wish[],
): Edit[] {
  const { keyCase } = target.source;
  const { byName } = target.dialect;
  const style: Style = {
    keyCase: keyCase ?? (byName ? undefined : habitOf(setup, target)),
    guessed: !keyCase,
    byName,
    reveal: true,
    reads: (field, raw) =>
      new Reader(setup, true).accept(field, standalone(raw, "", target.dialect)),
  };
  const edits = wishes.flatMap((wish) => {
    const path = keysTo(setup, wish.slot, target, style);
    const raw = valueAt(target.data, path);
    const wanted =
      wish.action === "remove" ? undefined : dataFor(setup, below, target, wish, style);
    return editsBetween(raw, wanted, path);
  });
  checkCombinedTables(setup, below, target, wishes, edits);
  return edits;
}

function refusal({ path }: Slot, { dialect }: Layer, reason: string): ConfigError {
  const message = `${path} cannot be saved: ${reason}.`;
  return new ConfigError([{ code: "source", path, source: dialect.source, message }]);
}

/** The case style that fits most of the keys in a layer, unless the names as declared do. */
function habitOf({ layout }: Setup, { spots }: Layer): KeyCase | undefined {
  const named = layout.slots.filter((slot) => spots[slot.index]?.key && !slot.options.key);
  const votes = (keyCase?: KeyCase): number =>
    named.filter(({ name = "", index }) => recase(name, keyCase) === spots[index]?.key).length;
  return KEY_CASES.reduce<KeyCase | undefined>(
    (best, next) => (votes(next) > votes(best) ? next : best),
    undefined,
  );
}

/** The keys that lead to an entry in a layer's data, whether or not they are there yet. */
function keysTo(setup: Setup, slot: Slot, target: Layer, style: Style): string[] {
  const way = wayFrom(setup.mountOf(target.source), slot);
  if (!way) throw refusal(slot, target, `this source holds only ${target.source.mountAt}`);
  const keys = [...sectionOf(target.description)];
  for (const { name = "", field } of way) {
    const table = valueAt(target.data, keys);
    // A forgiving source has skipped such a value, and nobody could mend it by hand.
    if (table != null && !isRecord(table) && !target.source.forgiving) {
      throw refusal(
        slot,
        target,
        `${keys.join(".")} is not written as a table with keys of its own`,
      );
    }
    keys.push(...keysFor(name, field, style, table));
  }
  return keys;
}

/**
 * The raw data that a layer should hold for an entry. What works depends on the layers below, on
 * defaults and on `combine`, so candidates are read back, from the smallest change, until one does.
 */
function dataFor(
  setup: Setup,
  below: readonly Layer[],
  target: Layer,
  wish: Wish,
  base: Style,
): unknown {
  const { slot } = wish;
  const spot = wish.action === "replace" ? undefined : target.spots[slot.index];
  const memos = [...(wish.memos ?? [])];

  const tryOut = (raw: unknown): { value: unknown; issues: Issue[] } => {
    const spots: Spot[] = [];
    const dialect = {
      ...target.dialect,
      locate: raw === spot?.raw ? target.dialect.locate : undefined,
      saving: true,
    };
    if (raw !== undefined) spots[slot.index] = standalone(raw, slot.path, dialect);
    const reader = new Reader(setup, true);
    const value = reader.finish(
      slot.field,
      foldOwn(slot, [...below, { ...target, spots }], reader),
      slot,
    );
    memos.push(reader.memo);
    return { value, issues: reader.findings?.list() ?? [] };
  };

  const present = tryOut(spot?.raw);
  if (spot && !present.issues.length && same(slot.field, present.value, wish.value))
    return spot.raw;
  const inline =
    typeof spot?.raw === "string" && slot.shape !== "string" && expand(spot, spot.raw)?.raw;
  const raw = isRecord(inline) ? inline : spot?.raw;
  let issues: Issue[] = [];

  for (const nulls of [false, true]) {
    const data = (value: unknown): unknown =>
      write(slot.field, value, { ...base, nulls, memos }, raw);
    const [before, after, now] = [wish.from, wish.value, present.value].map(data);
    const keyed = isRecord(before) && isRecord(after);
    const changes = keyed ? editsBetween(before, after) : [{ path: [], value: after }];
    const goal = applyEdits(now, changes);
    // Where lists append, only the items past those of the layers below belong here.
    const lower = Array.isArray(goal) && tryOut(undefined).value;
    const tail = Array.isArray(lower) ? [(goal as unknown[]).slice(lower.length)] : [];

    for (const candidate of [applyEdits(raw, changes), goal, ...tail]) {
      const trial = tryOut(candidate);
      // A key that was already invalid is not this save's to mend.
      const excused =
        keyed && candidate !== goal ? present.issues.map(({ message }) => message) : [];
      issues = trial.issues.filter(({ message }) => !excused.includes(message));
      const result = data(trial.value);
      const changed = changes.every(({ path, value }) => equal(valueAt(result, path), value));
      const nothingLost = editsBetween(result, goal).every(({ value }) => value === undefined);
      const cleared = wish.value !== undefined || trial.value === undefined;
      if (!issues.length && changed && nothingLost && cleared) return candidate;
    }
  }
  if (issues.length) throw new ConfigError(issues);
  throw refusal(
    slot,
    target,
    "a lower source gives a part of it that this one cannot take away. Change it in that source",
  );
}

/** In a table that is replaced as a whole, adding one key would drop the lower layers' others. */
function checkCombinedTables(
  setup: Setup,
  below: readonly Layer[],
  target: Layer,
  wishes: readonly Wish[],
  edits: readonly Edit[],
): void {
  const combined = wishes.filter(({ slot, action }) => slot.combinedBy && action !== "remove");
  if (!combined.length) return;
  const reader = new Reader(setup, true);
  const edited = spread(
    setup,
    target.source,
    { ...target, data: applyEdits(target.data, edits) },
    below.length,
    reader,
  );
  for (const { slot: wished } of combined) {
    const table = wished.combinedBy as Slot;
    for (const slot of setup.layout.slots) {
      if (slot.isTable || !slot.isIn(table)) continue;
      const wish = wishes.find((other) => other.slot === slot);
      const expected = wish ? wish.value : resolve(slot, [...below, target], reader);
      if (
        wish?.action === "remove" ||
        same(slot.field, expected, resolve(slot, [...below, edited], reader))
      )
        continue;
      throw refusal(
        wished,
        target,
        `${table.path} does not merge across sources, so ${slot.path} would not load as it is now`,
      );
    }
  }
}
