import { applyEdits, editsBetween } from "../data/edits.js";
import { equal, isRecord, mapValues, stringify, valueAt } from "../data/plain.js";
import { ConfigError } from "../issues/config-error.js";
import type { Issue } from "../issues/issue.js";
import type { Definition } from "../schema/definition.js";
import { expand } from "../schema/embedded.js";
import { type Memo, Reader } from "../schema/reader.js";
import type { Slot } from "../schema/setting.js";
import { type Spot, standalone } from "../schema/spot.js";
import { type Style, same, write } from "../schema/values.js";
import type { Layer } from "./layer.js";
import { foldOwn } from "./resolve.js";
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

/** The error for an entry that a layer cannot hold. */
export function cannotSave({ path }: Slot, { dialect }: Layer, reason: string): ConfigError {
  const message = `${path} cannot be saved: ${reason}.`;
  return new ConfigError([{ code: "source", path, source: dialect.source, message }]);
}

/** Data as it comes back from a format that keeps only text. */
function throughText(
  data: unknown,
  field: Definition | undefined,
  flat: boolean | undefined,
): unknown {
  const { members, item, shape } = field?.kind ?? {};
  // Variables can give the keys of a table or map one by one, but not those of untyped data.
  if (isRecord(data) && (!flat || shape === "table" || shape === "map")) {
    return mapValues(data, (member, key) => throughText(member, item ?? members?.[key], flat));
  }
  if (data == null) return data;
  return Array.isArray(data) || isRecord(data) ? stringify(data) : String(data);
}

/**
 * The raw data that a layer should hold for an entry. What works depends on the layers below, on
 * defaults and on `combine`, so candidates are read back, from the smallest change, until one does.
 */
export function dataFor(
  setup: Setup,
  below: readonly Layer[],
  target: Layer,
  wish: Wish,
  style: Style,
): unknown {
  const { slot } = wish;
  const spot = wish.action === "replace" ? undefined : target.spots[slot.index];
  const memos = [...(wish.memos ?? [])];
  const textOnly = target.dialect.file && target.dialect.text;

  const readBack = (raw: unknown): { value: unknown; issues: Issue[] } => {
    const locate = raw === spot?.raw ? target.dialect.locate : undefined;
    const dialect = { ...target.dialect, locate, saving: true };
    const spots: Spot[] = [];
    if (raw !== undefined) {
      spots[slot.index] = standalone(
        textOnly ? throughText(raw, slot.field, dialect.byName) : raw,
        slot.path,
        dialect,
      );
    }
    const reader = new Reader(setup, true);
    const part = foldOwn(slot, [...below, { ...target, spots }], reader);
    const value = reader.finish(slot.field, part, slot);
    memos.push(reader.memo);
    return { value, issues: reader.findings?.list() ?? [] };
  };

  const present = readBack(spot?.raw);
  if (spot && !present.issues.length && same(slot.field, present.value, wish.value)) {
    return spot.raw;
  }
  const inline =
    typeof spot?.raw === "string" && slot.shape !== "string" && expand(spot, spot.raw)?.raw;
  const raw = isRecord(inline) ? inline : spot?.raw;
  let issues: Issue[] = [];

  for (const nulls of [false, true]) {
    const data = (value: unknown): unknown =>
      write(slot.field, value, { ...style, nulls, memos }, raw);
    const [before, after, now] = [wish.from, wish.value, present.value].map(data);
    const keyed = isRecord(before) && isRecord(after);
    const changes = keyed ? editsBetween(before, after) : [{ path: [], value: after }];
    const goal = applyEdits(now, changes);

    const smallest = applyEdits(raw, changes);
    const candidates = [smallest, goal];
    // JSON keeps the types that a section of text would lose.
    if (textOnly) candidates.push(...candidates.filter(isRecord).map(stringify));
    // Where lists append, only the items past those of the layers below belong here.
    const lower = Array.isArray(goal) && readBack(undefined).value;
    if (Array.isArray(lower)) candidates.push((goal as unknown[]).slice(lower.length));

    for (const candidate of candidates) {
      const trial = readBack(candidate);
      // A key that was already invalid is not this save's to mend.
      const excused = keyed && candidate === smallest ? present.issues : [];
      issues = trial.issues.filter(
        ({ message }) => !excused.some((old) => old.message === message),
      );
      const result = data(trial.value);
      const changed = changes.every(({ path, value }) => equal(valueAt(result, path), value));
      const nothingLost = editsBetween(result, goal).every(({ value }) => value === undefined);
      const cleared = wish.value !== undefined || trial.value === undefined;
      if (!issues.length && changed && nothingLost && cleared) return candidate;
    }
  }
  if (issues.length) throw new ConfigError(issues);
  const reason =
    textOnly && !below.some(({ spots }) => spots[slot.index])
      ? "this format keeps only text, so the value would load as another. Use a typed format"
      : "a lower source gives a part of it that this one cannot take away. Change it in that source";
  throw cannotSave(slot, target, reason);
}
