import { applyEdits, editsBetween } from "../data/edits.js";
import { equal, isRecord, stringify, valueAt } from "../data/plain.js";
import { ConfigError } from "../issues/config-error.js";
import type { Issue } from "../issues/issue.js";
import { expand } from "../schema/embedded.js";
import { type Memo, Reader } from "../schema/reader.js";
import type { Slot } from "../schema/setting.js";
import { placeOf, standalone } from "../schema/spot.js";
import { type Style, same, write } from "../schema/values.js";
import type { Layer } from "./layer.js";
import { foldOwn } from "./resolve.js";
import type { Setup } from "./setup.js";
import { Spots } from "./spots.js";
import type { Storing } from "./storing.js";
import { throughText } from "./through-text.js";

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

/** Raw data that a layer could hold for an entry. */
export interface Candidate {
  readonly data: unknown;
  /** Whether these layers, in place of all up to the writable one, give what it is meant to. */
  isGivenBy(layers: readonly Layer[]): boolean;
}

/** The error for an entry that a layer cannot hold. */
export function cannotSave({ path }: Slot, { dialect }: Layer, reason: string): ConfigError {
  const message = `${path} cannot be saved: ${reason}.`;
  return new ConfigError([{ code: "source", path, source: dialect.source, message }]);
}

/**
 * The raw data that a layer should hold for an entry. What works depends on the layers below, on
 * defaults and on `combine`, so candidates are read back, from the smallest change, and those that
 * work are given. Throws when there are no more.
 */
export function* candidatesFor(
  setup: Setup,
  below: readonly Layer[],
  target: Layer,
  wish: Wish,
  style: Style,
): Generator<Candidate, never> {
  const { slot } = wish;
  const spot = wish.action === "replace" ? undefined : target.spots.at(slot);
  const memos = [...(wish.memos ?? [])];
  const { asStored } = target.description as Storing;
  const textOnly = target.dialect.file && target.dialect.text;

  const read = (layers: readonly Layer[]): { value: unknown; issues: Issue[] } => {
    const reader = new Reader(setup, true);
    const value = reader.finish(slot.field, foldOwn(slot, layers, reader), slot);
    memos.push(reader.memo);
    return { value, issues: reader.findings?.list() ?? [] };
  };
  const readBack = (raw: unknown): ReturnType<typeof read> => {
    const locate = raw === spot?.raw ? target.dialect.locate : undefined;
    const dialect = { ...target.dialect, locate, saving: true };
    const spots = new Spots();
    if (raw !== undefined) {
      const stored = textOnly
        ? throughText(raw, slot.field, dialect.byName, spot?.raw)
        : (asStored?.(raw) ?? raw);
      spots.set(slot, standalone(stored, slot.path, dialect));
    }
    return read([...below, { ...target, spots }]);
  };

  const present = readBack(spot?.raw);
  if (spot && !present.issues.length && same(slot.field, present.value, wish.value)) {
    yield { data: spot.raw, isGivenBy: () => true };
  }
  const inline =
    typeof spot?.raw === "string" && slot.shape !== "string" && expand(spot, spot.raw)?.raw;
  const raw = isRecord(inline) ? inline : spot?.raw;
  // A forgiving source skips a whole entry for one bad key, so there that key has to go.
  const keepsFaults = !target.source.forgiving;
  if (keepsFaults && spot && present.issues.length && !isRecord(raw) && isRecord(wish.from)) {
    const message = `${slot.path} cannot be saved: what is stored for it is not valid, so its other keys would be lost. Mend or remove it, and save again.`;
    throw new ConfigError([{ code: "source", path: slot.path, message, ...placeOf(spot) }]);
  }
  let issues: Issue[] = [];
  let offered = false;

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
    const nested = candidates.filter((data) => isRecord(data) || Array.isArray(data));
    if (textOnly) candidates.push(...nested.map(stringify));
    // Where lists append, only the items past those of the layers below belong here.
    const lower = Array.isArray(goal) && readBack(undefined).value;
    if (Array.isArray(lower)) candidates.push((goal as unknown[]).slice(lower.length));

    for (const candidate of candidates) {
      const trial = readBack(candidate);
      // A key that was already invalid is not this save's to mend.
      const excused = keyed && candidate === smallest && keepsFaults ? present.issues : [];
      issues = trial.issues.filter(
        ({ message }) => !excused.some((old) => old.message === message),
      );
      const result = data(trial.value);
      const changed = changes.every(({ path, value }) => equal(valueAt(result, path), value));
      const nothingLost = editsBetween(result, goal).every(({ value }) => value === undefined);
      const cleared = wish.value !== undefined || trial.value === undefined;
      // A schema may turn other data into the same value, such as text into a date.
      const works =
        (changed && nothingLost && cleared) || same(slot.field, trial.value, wish.value);
      if (issues.length || !works) continue;
      offered = true;
      const isGivenBy = (layers: readonly Layer[]): boolean => {
        const actual = read(layers);
        return actual.issues.length <= trial.issues.length && equal(data(actual.value), result);
      };
      yield { data: candidate, isGivenBy };
    }
  }
  if (issues.length && !offered) throw new ConfigError(issues);
  const givers = below.filter(({ spots }) => spots.has(slot));
  throw cannotSave(slot, target, whyNot(givers, target, offered));
}

/**
 * Why no data works. `givers` are the lower layers that give a part of the entry, and `offered`
 * says that some data did work until the source tried it.
 */
function whyNot(givers: readonly Layer[], { source, dialect }: Layer, offered: boolean): string {
  if (givers.some((layer) => layer.source === source)) {
    return "this source gives a part of it in a second place, which a save leaves alone. Change it there by hand";
  }
  if (givers.length && !offered) {
    return "a lower source gives a part of it that this one cannot take away. Change it in that source";
  }
  return dialect.text
    ? "this format keeps only text, so the value would load as another. Use a typed format"
    : "written in this format, the value would load as another";
}
