import { applyEdits, editsBetween } from "../data/edits.js";
import { equal, isRecord, stringify, valueAt } from "../data/plain.js";
import { ConfigError } from "../issues/config-error.js";
import type { Issue } from "../issues/issue.js";
import type { Layer } from "../load/layer.js";
import type { Loader } from "../load/loader.js";
import { RawValues } from "../load/raw-values.js";
import { foldOwn } from "../load/resolve.js";
import { Checker, type ParsedInputs } from "../schema/checker.js";
import { expand } from "../schema/embedded.js";
import { placeOf, standalone } from "../schema/raw-value.js";
import type { SettingNode } from "../schema/setting.js";
import { same, type WriteOptions, write } from "../schema/values.js";
import type { Storing } from "./storing.js";
import { throughText } from "./through-text.js";

/** What the program has done to one entry, and wants saved. */
export interface Wish {
  readonly node: SettingNode;
  /** `"remove"` takes the key out. `"replace"` does that first, then writes the value. */
  readonly action: "write" | "remove" | "replace";
  readonly value?: unknown;
  /** The value that the program started from. Only the keys that differ from it are written. */
  readonly from?: unknown;
  readonly knownInputs?: readonly (ParsedInputs | undefined)[];
}

/** Raw data that a layer could hold for an entry. */
export interface Candidate {
  readonly data: unknown;
  /** Whether these layers, in place of all up to the writable one, give what it is meant to. */
  isGivenBy(layers: readonly Layer[]): boolean;
}

/** The error for an entry that a layer cannot hold. */
export function cannotSave(
  { path }: SettingNode,
  { readOptions }: Layer,
  reason: string,
): ConfigError {
  const message = `${path} cannot be saved: ${reason}.`;
  return new ConfigError([{ code: "source", path, source: readOptions.source, message }]);
}

/**
 * The raw data that a layer should hold for an entry. What works depends on the layers below, on
 * defaults and on `combine`, so candidates are read back, from the smallest change, and those that
 * work are given. Throws when there are no more.
 */
export function* candidatesFor(
  loader: Loader,
  below: readonly Layer[],
  target: Layer,
  wish: Wish,
  style: WriteOptions,
): Generator<Candidate, never> {
  const { node } = wish;
  const rawValue = wish.action === "replace" ? undefined : target.rawValues.at(node);
  const knownInputs = [...(wish.knownInputs ?? [])];
  const { asStored } = target.description as Storing;
  const textOnly = target.readOptions.file && target.readOptions.text;

  const read = (layers: readonly Layer[]): { value: unknown; issues: Issue[] } => {
    const checker = Checker.lenient(loader);
    const value = checker.finish(node.field, foldOwn(node, layers, checker), node);
    knownInputs.push(checker.inputs);
    return { value, issues: checker.findings?.list() ?? [] };
  };
  const readBack = (raw: unknown): ReturnType<typeof read> => {
    const locate = raw === rawValue?.raw ? target.readOptions.locate : undefined;
    const readOptions = { ...target.readOptions, locate, saving: true };
    const rawValues = new RawValues();
    if (raw !== undefined) {
      const stored = textOnly
        ? throughText(raw, node.field, readOptions.byName, rawValue?.raw)
        : (asStored?.(raw) ?? raw);
      rawValues.set(node, standalone(stored, node.path, readOptions));
    }
    return read([...below, { ...target, rawValues }]);
  };

  const present = readBack(rawValue?.raw);
  if (rawValue && !present.issues.length && same(node.field, present.value, wish.value)) {
    yield { data: rawValue.raw, isGivenBy: () => true };
  }
  const inline =
    typeof rawValue?.raw === "string" &&
    node.shape !== "string" &&
    expand(rawValue, rawValue.raw)?.raw;
  const raw = isRecord(inline) ? inline : rawValue?.raw;
  // A forgiving source skips a whole entry for one bad key, so there that key has to go.
  const keepsFaults = !target.source.forgiving;
  if (keepsFaults && rawValue && present.issues.length && !isRecord(raw) && isRecord(wish.from)) {
    const message = `${node.path} cannot be saved: what is stored for it is not valid, so its other keys would be lost. Mend or remove it, and save again.`;
    throw new ConfigError([{ code: "source", path: node.path, message, ...placeOf(rawValue) }]);
  }
  let issues: Issue[] = [];
  let offered = false;

  for (const nulls of [false, true]) {
    const data = (value: unknown): unknown =>
      write(node.field, value, { ...style, nulls, knownInputs }, raw);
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
        (changed && nothingLost && cleared) || same(node.field, trial.value, wish.value);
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
  const givers = below.filter(({ rawValues }) => rawValues.has(node));
  throw cannotSave(node, target, whyNot(givers, target, offered));
}

/**
 * Why no data works. `givers` are the lower layers that give a part of the entry, and `offered`
 * says that some data did work until the source tried it.
 */
function whyNot(
  givers: readonly Layer[],
  { source, readOptions }: Layer,
  offered: boolean,
): string {
  if (givers.some((layer) => layer.source === source)) {
    return "this source gives a part of it in a second place, which a save leaves alone. Change it there by hand";
  }
  if (givers.length && !offered) {
    return "a lower source gives a part of it that this one cannot take away. Change it in that source";
  }
  return readOptions.text
    ? "this format keeps only text, so the value would load as another. Use a typed format"
    : "written in this format, the value would load as another";
}
