import type { Format, Locate, Place } from "../data/format.js";
import { isLimit } from "../data/meter.js";

/** Removes from a message whatever it repeats of the secrets in a value. */
export type Conceal = (message: string, value: unknown) => string;

/** What to do about a key that is not a setting. */
export type UnknownKeys = "error" | "warn" | "ignore";

/** What a source that fills in references, such as `${HOST}`, knows of its values. */
export interface References {
  /** The raw value under the rules of a reference, if it was one. */
  mark(at: RawValue): RawValue;
}

/** How a source's data is to be read. */
export interface Notation {
  /** Every scalar is text, as in variables and INI. */
  readonly text?: boolean | undefined;
  /** Keys are the fields' own names, not their `key` option. With `text`, tables patch items. */
  readonly byName?: boolean | undefined;
  /** The data is input values, as written in code: a bare duration is milliseconds. */
  readonly input?: boolean | undefined;
  /** The data is a file's, so it may not set fields that have `file: false`. */
  readonly file?: boolean | undefined;
  /**
   * The data is that of variables, flags or a link, so a save never copies it. Variables and flags
   * may not set the fields that have `false` for the option of that name.
   */
  readonly channel?: "env" | "flag" | "link" | undefined;
  /** The folder that relative paths start from. */
  readonly directory?: string | undefined;
  /** The format of a table, list or map that is given as one text. JSON always works. */
  readonly embedded?: Format | undefined;
  /** Finds where a key stands, for errors and `explain`. */
  readonly locate?: Locate | undefined;
  /** Set by the option `expand`, if the data had references. */
  readonly references?: References | undefined;
}

/** Copies just the properties of `Notation`, from an object that may have more, or getters. */
export function notationOf(given: Notation): Notation {
  const { text, byName, input, file, channel, directory, embedded, locate, references } = given;
  return { text, byName, input, file, channel, directory, embedded, locate, references };
}

/** How one raw value is to be read: as its source says, and by the rules of its place. */
export interface ReadOptions extends Notation {
  /** The source's name. */
  readonly source?: string;
  /** The source itself, as two may have one name. */
  readonly owner?: { readonly name: string };
  /** The position of the layer, from the lowest. */
  readonly rank?: number;
  readonly coerce: boolean;
  readonly allowSecrets: boolean;
  readonly unknownKeys: UnknownKeys;
  /** Written by the program: names, types and enum values must be exact. */
  readonly exact?: boolean;
  /** From a draft, which holds values, not inputs. */
  readonly draft?: boolean;
  /** Set inside a value that a reference in a file gives. */
  readonly reference?: boolean;
  /** Set inside a secret. */
  readonly conceal?: Conceal | undefined;
}

/** The read options of defaults and writes. */
export const CODE: ReadOptions = {
  input: true,
  byName: true,
  exact: true,
  coerce: false,
  allowSecrets: true,
  unknownKeys: "error",
};

/** The read options of a draft. */
export const DRAFT: ReadOptions = { ...CODE, draft: true };

/** The read options of `values()`. */
export const INPUT: ReadOptions = { ...CODE, exact: false, coerce: true };

/**
 * One value in a source's data, and the way to it. It is a class because V8 learns to put literals
 * that last straight into its old generation, which doubled the cost of loading a large file.
 */
export class RawValue {
  constructor(
    readonly readOptions: ReadOptions,
    readonly parent: RawValue | undefined,
    /** The step from the parent in the table. */
    readonly name: string | undefined,
    /** The step from the parent in the data. */
    readonly key: string | undefined,
    readonly raw: unknown,
  ) {}
}

/** What the sources give for a field, checked and merged but with no defaults filled in. */
export interface Merged<Data = unknown> {
  /** Where the highest source gave it. */
  readonly at: RawValue;
  readonly data: Data;
  /** What the lower sources gave, if this was merged with it. */
  readonly below?: Merged | undefined;
  /** `data` is a value that the store holds already, and needs no second check. */
  readonly checked?: boolean;
}

/** The raw values that went into a merged one, from the lowest. */
export function rawValuesIn(merged: Merged | undefined): RawValue[] {
  return merged ? [...rawValuesIn(merged.below), merged.at] : [];
}

/** A raw value one step further in. */
export function within(parent: RawValue, name?: string, key?: string, raw?: unknown): RawValue {
  const at = new RawValue(parent.readOptions, parent, name, key, raw);
  return at.readOptions.references?.mark(at) ?? at;
}

/** A raw value with nothing around it. */
export function standalone(raw: unknown, name?: string, readOptions = CODE): RawValue {
  return new RawValue(readOptions, undefined, name, undefined, raw);
}

/** The same raw value, with other data or under other rules. */
export function reread(at: RawValue, raw: unknown, rules?: Partial<ReadOptions>): RawValue {
  const readOptions = rules ? { ...at.readOptions, ...rules } : at.readOptions;
  return new RawValue(readOptions, at.parent, at.name, at.key, raw);
}

/** The same place in the table, as the program writes to it. */
export function written(at: RawValue, raw: unknown, readOptions = CODE): RawValue {
  const { conceal } = at.readOptions;
  return new RawValue(
    conceal ? { ...readOptions, conceal } : readOptions,
    at.parent,
    at.name,
    undefined,
    raw,
  );
}

/** The names or keys that lead to a raw value. */
export function stepsTo(at: RawValue | undefined, step: "name" | "key"): string[] {
  const steps: string[] = [];
  for (let rawValue = at; rawValue; rawValue = rawValue.parent) {
    const next = rawValue[step];
    if (next !== undefined) steps.unshift(next);
  }
  return steps;
}

/** The dotted path of a raw value in the table. */
export function pathOf(at: RawValue): string {
  return dotted(stepsTo(at, "name"));
}

/** Every issue under a key repeats it, so one of absurd length is cut short. */
function dotted(steps: readonly string[]): string {
  return steps.map((step) => (step.length > 500 ? `${step.slice(0, 500)}…` : step)).join(".");
}

/** An unquoted scalar as it was typed, if its source can tell. */
export function typedText(at: RawValue): string | undefined {
  return at.readOptions.locate?.(stepsTo(at, "key"))?.text;
}

/** Finds a key, unless the heap has no room to index its document. An issue can do without a line. */
export function placeIfRoom(
  locate: Locate | undefined,
  keys: readonly string[],
): Place | undefined {
  try {
    return locate?.(keys);
  } catch (error) {
    if (!isLimit(error)) throw error;
    return undefined;
  }
}

/** Where a raw value, or else the nearest thing around it, stands in its source. */
export function placeOf(at: RawValue): Omit<Place, "text"> & { source?: string } {
  const { source, locate } = at.readOptions;
  if (source === undefined) return {};
  const keys = stepsTo(at, "key");
  let place: Place | undefined;
  for (let length = keys.length; locate && !place && length > 0; length--) {
    place = placeIfRoom(locate, keys.slice(0, length));
  }
  const key = place?.key ?? dotted(keys);
  return {
    source,
    ...(key && { key }),
    ...(place?.line && { line: place.line }),
    ...(place?.column && { column: place.column }),
  };
}
