import type { Spelling } from "../data/edits.js";
import { equal, isRecord, own } from "../data/plain.js";
import { ConfigError } from "../issues/config-error.js";
import type { Issue } from "../issues/issue.js";
import { advise, HIDDEN } from "../issues/wording.js";
import type { Layer } from "../load/layer.js";
import type { Traced } from "../load/trace.js";
import type { Definition, Structure } from "../schema/definition.js";
import { combineOf, fieldAt } from "../schema/parts.js";
import type { RawValue } from "../schema/raw-value.js";
import { revealed } from "../schema/secret.js";
import type { WriteOptions } from "../schema/write-options.js";

/** What holds for all of one entry while it is encoded. */
export interface Encoding {
  /** The entry's path. */
  readonly entry: string;
  /** The layer that is written to. */
  readonly target: Layer;
  readonly style: WriteOptions;
  /** The program has `set` the entry, and so means all of its value. */
  readonly pinned: boolean;
  /** An earlier save left an override, as a higher source shadowed what it wrote. */
  readonly wasShadowed: boolean;
  /** What the source holds is written anew from its values, as editing it has not worked. */
  readonly rewrites: boolean;
  /** The parts that equal a value, in the entries that variables, flags or links give. */
  originalsOf(value: object): Traced[];
  /** What is wrong with the data as it is stored now. */
  faults(): readonly Issue[];
  /** A value of a field's kind that the writable layer has in another entry. */
  neighbourOf(field: Definition): RawValue | undefined;
  /** Collects the texts that the values were given. */
  readonly spellings: Spelling[];
  /** Set if what the program edited is no longer there. */
  conflict?: ConfigError;
  /** Set if a changed part is one that is never saved. */
  withholds?: boolean;
}

/** One place inside the entry that is being encoded, and what the sources have there. */
export interface Position {
  readonly encoding: Encoding;
  readonly field: Definition;
  readonly path: string;
  /** The keys that lead here in the writable layer's data. */
  readonly keys: readonly string[];
  /** That data, and data to take the keys' spelling from if there is none. */
  readonly raw: unknown;
  readonly neighbour?: unknown;
  /** The value as all layers give it, as those up to the writable one do, and as those below it do. */
  readonly shown?: Traced | undefined;
  readonly stored?: Traced | undefined;
  readonly lower?: Traced | undefined;
  /** The same part of another item, whose spelling a new value follows. */
  readonly sibling?: Traced | undefined;
  /** The parts that the program may have taken its value from. */
  readonly originals: readonly Traced[];
  /** Nothing from below is merged in here, so what is unchanged has to be written too. */
  readonly whole?: boolean;
  readonly secret?: boolean | undefined;
}

/** The position of a part. `keys` lead to it in the data, and `item` is a model for a new item. */
export function inside(
  at: Position,
  structure: Structure,
  key: string,
  keys: readonly string[],
  item: Traced | undefined,
): Position {
  const field = fieldAt(structure, key);
  // The keys of a secret map are part of the secret.
  const step = at.secret && structure.form === "map" ? HIDDEN : key;
  const merges = structure.form !== "list" && combineOf(at.field) !== "replace";
  return {
    encoding: at.encoding,
    field,
    path: `${at.path}.${step}`,
    keys: [...at.keys, ...keys],
    raw: undefined,
    sibling: structure.item ? item : at.sibling?.parts.get(key),
    shown: at.shown?.parts.get(key),
    stored: at.stored?.parts.get(key),
    lower: merges ? at.lower?.parts.get(key) : undefined,
    originals: at.originals.flatMap((original) => original.parts.get(key) ?? []),
    secret: at.secret || field.kind.secret,
  };
}

/** Whether a raw value is the writable layer's. */
export function isOwn({ target }: Encoding, giver: RawValue | undefined): boolean {
  return giver?.readOptions.rank === target.readOptions.rank;
}

/** Whether a raw value is that of a layer above the writable one. */
export function isHigher({ target }: Encoding, { readOptions }: RawValue): boolean {
  return (readOptions.rank ?? 0) > (target.readOptions.rank ?? 0);
}

/** Whether a raw value is that of a variable, a flag or a link, rather than of a document. */
export function isPassing({
  channel,
  file,
}: Pick<RawValue["readOptions"], "channel" | "file">): boolean {
  return !!channel && !file;
}

/** Throws unless a value may be copied into the writable source. */
export function checkCopy(at: Position, { givers }: Traced): void {
  const { source } = at.encoding.target;
  for (const giver of givers) {
    const { readOptions } = giver;
    if (
      readOptions.owner === source ||
      !(at.secret || isHigher(at.encoding, giver) || isPassing(readOptions))
    )
      continue;
    const what = at.secret ? "a secret" : "a value";
    const origin = readOptions.reference
      ? `from a reference in ${readOptions.source}${advise(". Edit that file by hand")}`
      : `of ${readOptions.source}${advise(". Change it there")}`;
    refuse(at, `that would copy ${at.path}, ${what} ${origin}`);
  }
}

/** Throws if the program's value is only one that it has moved here from where it may not be copied. */
export function checkNotMoved(at: Position, value: unknown): void {
  for (const original of at.originals) {
    if (equal(revealed(original.value), revealed(value))) checkCopy(at, original);
  }
  // An address is one value in a source, but a draft can change its port and keep its host.
  const { shown } = at;
  const keepsText = ([key, part]: [string, unknown]): boolean =>
    typeof part === "string" && part === own(revealed(shown?.value), key);
  if (
    shown &&
    isRecord(revealed(value)) &&
    !equal(shown.value, value) &&
    Object.entries(revealed(value) as object).some(keepsText)
  ) {
    checkCopy(at, shown);
  }
}

/** The error for an entry that the writable layer cannot hold. */
export function cannotSave(path: string, { readOptions }: Layer, reason: string): ConfigError {
  const message = `${path} cannot be saved: ${reason}.`;
  return new ConfigError([{ code: "source", path, source: readOptions.source, message }]);
}

/** Refuses the entry that is being encoded. */
export function refuse({ encoding }: Position, reason: string): never {
  throw cannotSave(encoding.entry, encoding.target, reason);
}

/** Why a lower layer's part cannot be removed or changed from above. */
export function whyNotRemovable({ source }: Layer, givers: readonly RawValue[]): string {
  return givers.some(({ readOptions }) => readOptions.owner === source)
    ? `this source gives a part of it in a second place, which a save leaves alone${advise(". Change it there by hand")}`
    : `a lower source gives a part of it that this one cannot take away${advise(". Change it in that source")}`;
}
