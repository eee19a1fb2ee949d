import type { Edit } from "../data/edits.js";
import type { KeyCase } from "../data/key-case.js";
import type { Problem } from "../issues/issue.js";
import type { Notation, UnknownKeys } from "../schema/raw-value.js";
import type { Setting } from "../schema/setting.js";

/** The options that every source takes. */
export interface SourceOptions {
  /** What errors and `explain` call it. */
  readonly name?: string | undefined;
  /** It may be absent or out of reach. If it is there, it must still be valid. */
  readonly optional?: boolean | undefined;
  /** It may set secrets. */
  readonly allowSecrets?: boolean | undefined;
  /** `false` requires the exact type in typed formats, and only `true` and `false` from text. */
  readonly coerce?: boolean | undefined;
  /** What to do about a key that is not a setting. */
  readonly unknownKeys?: UnknownKeys | undefined;
  /** The path in the table where its data goes, such as `"db"`. */
  readonly mountAt?: string | undefined;
}

/** The options of every source that reads a document. */
export interface DocumentOptions extends SourceOptions {
  /** The only part to read, such as `"tool.myapp"`. Use a list if a key has a dot. */
  readonly section?: string | readonly string[] | undefined;
}

/** How a source's data is read. A source states it up front, or at each load with `describe`. */
export interface Description extends Notation, Pick<DocumentOptions, "name" | "section"> {
  /** Keys at the top of the section that are not settings. */
  readonly ignore?: readonly string[] | undefined;
  /**
   * Which document this is, where the name does not tell. A change is saved only to its own, and
   * `cached` starts only from its own copy.
   */
  readonly location?: string | undefined;
  /** What the data is stored as, such as `"JSON"`, for the message that it cannot hold a value. */
  readonly storedAs?: string | undefined;
  /** The stored data is behind what was loaded, so a save has work even with nothing changed. */
  readonly outdated?: boolean | undefined;
  /**
   * How to give a missing setting here, such as `APP_DB_HOST`, or nothing if it cannot be.
   * `table` is where the source is mounted.
   */
  hint?(setting: Setting, table: Setting): string | undefined;
}

/** One document of a result, and how to read it. It becomes a layer. */
export interface Sheet {
  readonly data: unknown;
  readonly description: Description;
}

/** What a source is given at each load. */
export interface LoadContext {
  /** The table that the data is for: the app's, or the one at `mountAt`. */
  readonly table: Setting;
  /** Stands for the store. A source that keeps state uses it as a `WeakMap` key, so stores can share it. */
  readonly scope: object;
  /** Only watching asked for this load, so a remote source may answer with what it already holds. */
  readonly watched: boolean;
  /** Says how to read the data that this load returns. */
  describe(description: Description): void;
  /** Adds a layer below the data that this load returns, and above any added before. */
  underlay(data: unknown, description?: Description): void;
  /** Fails the load, but goes on, so that all problems show at once. */
  report(problem: Problem): void;
  warn(problem: Problem): void;
  /**
   * Calls `listener` whenever this load's data passes the store's checks, also as a save has edited
   * it. It must not throw; a rejection goes to `onError`.
   */
  onAdopted(listener: (sheets: readonly Sheet[]) => Promise<void> | undefined): void;
  /** An entry's value and source, as the other sources and defaults give it. For `dependent` sources. */
  lookup(path: string): { readonly value: unknown; readonly source: string };
  /** The other ways to give a setting, from the sources that have a `hint`. */
  hints(setting: Setting): string[];
}

/** How a source keeps its data, such as the bytes of a file. Neither method may have side effects. */
export interface SourceStorage<Stored> {
  /** Gives the data of `stored`, just as the source's own `load` would. */
  load(stored: Stored, context: LoadContext): unknown;
  /** Gives a copy of `stored` with the edits made. Throw a `ConfigError` for what it cannot hold. */
  edit(stored: Stored, edits: readonly Edit[]): Stored;
}

/** What a source is given at each save. */
export interface SaveContext extends Pick<LoadContext, "table" | "scope" | "describe"> {
  /**
   * Merges the program's changes into what is stored now, and gives what to store in its place.
   * That has been loaded back and checked; if it is not right, this throws. Call it again to retry.
   *
   * @example
   * const text = context.revise(await read(), { load: (text) => toml.parse(text), edit: toml.edit });
   */
  revise<Stored>(stored: Stored, storage: SourceStorage<Stored>): Stored;
  /** `revise` for a source that stores plain data: the edits for data that was just read again. */
  editsFor(data: unknown, description?: Description): Edit[];
}

/** One layer of configuration. Only `name` and `load` are needed. */
export interface Source extends SourceOptions, Description {
  readonly name: string;
  /**
   * Returns plain data, `undefined` for none, or a promise of either. Throw a `ConfigError` for
   * broken data; any other error means that the source is out of reach.
   */
  load(context: LoadContext): unknown;
  /** Calls `changed` whenever the data may have changed. Returns a function that stops it. */
  watch?(changed: () => Promise<void>, scope: object): () => unknown;
  /**
   * Stores the edits: all of them, or none. They are for what `load` gave just before. A `save` that
   * uses `context.revise` instead may have `revises: true`, which spares that load and those edits.
   */
  save?: { save(edits: Edit[], context: SaveContext): unknown }["save"] & { revises?: boolean };
  /** `false` keeps saves away from a source that has `save`. */
  readonly writable?: boolean | undefined;
  /** The case style of keys, enum values and tags that a save adds. By default, that of the stored keys. */
  readonly keyCase?: KeyCase | undefined;
  /** `load` always returns a promise, so `createStore` refuses the source without starting it. */
  readonly async?: boolean | undefined;
  /** `load` uses `lookup`, so it runs after the other sources. */
  readonly dependent?: boolean | undefined;
  /** Only a browser has the data, so server rendering and hydration leave it out. */
  readonly clientOnly?: boolean | undefined;
  /**
   * The data is not worth failing for: an invalid value is skipped, with a warning. With `"values"`,
   * a `load` that throws is still an error, and a save keeps what was skipped for a person to mend.
   */
  readonly forgiving?: boolean | "values" | undefined;
}

/** Whether saves may go to a source. */
export function isWritable(source: Source): boolean {
  return !!source.save && source.writable !== false;
}
