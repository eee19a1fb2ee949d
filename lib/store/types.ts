/// <reference lib="esnext.disposable" preserve="true" />
import type { ReadonlySignal, Signal } from "@preact/signals-core";
import type { ConfigError } from "../issues/config-error.js";
import type { Issue } from "../issues/issue.js";
import type { LoadOptions } from "../load/options.js";
import type { Origin } from "../load/origins.js";
import type { At, Infer, Input, Patch, Path, Receiver, Table, Typed } from "../schema/types.js";

/** A value as a recipe sees it: the same types, without `readonly`. */
export type Draft<T> = T extends readonly unknown[] | Record<string, unknown>
  ? { -readonly [K in keyof T]: Draft<T[K]> }
  : T;

/** Changes a draft, or returns the new value. It must be synchronous. */
// biome-ignore lint/suspicious/noConfusingVoidType: most recipes return nothing
export type Recipe<T> = (draft: Draft<T>) => T | void;

/** Where a value came from, and what it hides. */
export interface Explanation<Value = unknown> extends Origin<Value> {
  /** The values of the other layers, from high to low. */
  readonly shadowed: readonly Origin<Value>[];
}

/** The source of a value, with its key and line there if it has them. */
export interface EntryOrigin extends Omit<Origin, "value"> {}

/** The keys of a value's parts. A secret has none. */
export type PartKey<Value> = Value extends readonly unknown[]
  ? number
  : Value extends Record<string, unknown>
    ? keyof Value & string
    : never;

/** The part at a key of a value, with `undefined` where it may be absent. */
export type PartOf<Value, Key> = Value extends readonly (infer Item)[]
  ? Item | undefined
  : Value extends Record<string, unknown>
    ? Key extends keyof Value
      ? Value[Key] | (string extends keyof Value ? undefined : never)
      : undefined
    : undefined;

/** One entry's change, as the store's receivers are told of it. */
export interface Change {
  readonly path: string;
  readonly value: unknown;
  /** The value last announced. */
  readonly previous: unknown;
}

/** How the last load went. */
export interface Status {
  /** Why the last reload failed. The values of the last good one are in force. */
  readonly error?: ConfigError;
  /** When the values in force were loaded. */
  readonly loadedAt: Date;
}

/** What has yet to be saved. */
export interface SaveStatus {
  /** The paths of the entries that a save would write. */
  readonly unsaved: string[];
  /** Why the last save failed, until what it failed for is saved or reverted. */
  readonly error?: ConfigError;
}

/** One setting or table of a store. It is a signal, so `effect` and `computed` follow it. */
export interface Entry<Value = unknown, In = Value> extends Signal<Value> {
  /** The deeply frozen value. Reading it subscribes the running effect; assigning is `set`. */
  get value(): Value;
  set value(value: Value | In);
  /** The dotted path. */
  readonly path: string;
  /** Where the value is from. It changes when the source does, even if the value does not. */
  readonly origin: ReadonlySignal<EntryOrigin>;
  /** The entry for one key of a map, field of a table or union, or position of a list. */
  at<Key extends PartKey<Value>>(
    key: Key,
  ): Entry<PartOf<Value, Key>, PartOf<Extract<In, object>, Key>>;
  /** Checks and commits a value, as an override. Throws a `ConfigError` if it is refused. */
  set(value: Value | In): void;
  /** `set` for text, which is read as a variable's is. It suits a form's input. */
  setText(text: string): void;
  /** The text that `setText` reads as the value, or `[secret]`. It subscribes the running effect. */
  toText(): string;
  /** Commits what a recipe changes in a draft of the value. */
  modify(recipe: Recipe<Value>): void;
  /** `set`, but nobody is told. */
  setSilently(value: Value | In): void;
  /** `modify`, but nobody is told. */
  modifySilently(recipe: Recipe<Value>): void;
  /** Calls `receiver` after each change. Returns a function that stops it. */
  onChange(receiver: Receiver<Value>): () => void;
  /** Drops what the program has written and not saved, so that the sources show again. */
  revert(): void;
  /** Drops the override and the writable source's value. The next save removes the key. */
  unset(): void;
  /** Where the value came from, and what it hides. */
  explain(): Explanation<Value>;
}

/** A mirror of a table: plain objects for tables, entries for fields. */
export type Entries<T extends Typed> =
  T extends Table<infer F>
    ? { readonly [K in keyof F]: string extends K ? unknown : Entries<F[K]> }
    : Entry<Infer<T>, Input<T>>;

/** A table as JSON data. Each table in it is an object, which `values()` takes. */
export type TableJson<T extends Table> = { -readonly [K in keyof T["~fields"]]?: unknown } & {
  -readonly [K in keyof T["~fields"] as T["~fields"][K] extends Table ? K : never]: TableJson<
    Extract<T["~fields"][K], Table>
  >;
};

/** The options of `createStore` and `loadStore`. */
export interface StoreOptions extends LoadOptions {
  /** Reload when a source changes. */
  readonly watch?: boolean | undefined;
  /** Save after each write that is not silent. */
  readonly autosave?: boolean | undefined;
  /** Told of each warning. By default, they go to the console. */
  readonly onWarning?: ((issue: Issue) => void) | undefined;
  /** Told of the errors that have no caller to go to. By default, they go to the console. */
  readonly onError?: ((error: Error) => void) | undefined;
}

/** The live values of a table. */
export interface Store<T extends Table = Table> {
  /** All values, deeply frozen. Reading it subscribes the running effect to every entry. */
  readonly value: Infer<T>;
  /** The entries, in the shape of the table. */
  readonly entries: Entries<T>;
  /** How the last load went. */
  readonly status: ReadonlySignal<Status>;
  /** What has yet to be saved, and why the last save failed. */
  readonly saveStatus: ReadonlySignal<SaveStatus>;

  // With `& string`, an error lists the paths. Without it, it prints `Path` of the whole table.

  /** The entry of a field or a whole table. */
  entry<P extends Path<T> & string>(path: P): Entry<Infer<At<T, P>>, Input<At<T, P>>>;
  /** The value at a path. It subscribes the running effect. */
  get<P extends Path<T> & string>(path: P): Infer<At<T, P>>;
  /** Where the value at a path came from, and what it hides. */
  explain<P extends Path<T> & string>(path: P): Explanation<Infer<At<T, P>>>;
  /** The values as JSON data, without secrets. `values()` loads it back. */
  toJSON(): TableJson<T> & Record<string, unknown>;

  /** Checks and commits a value, as an override. Throws a `ConfigError` if it is refused. */
  set<P extends Path<T> & string>(path: P, value: Input<At<T, P>> | Infer<At<T, P>>): void;
  /** Commits what a recipe changes in a draft: all of it, or none. */
  modify(recipe: Recipe<Infer<T>>): void;
  /** Drops what the program has written and not saved, at a path or everywhere. */
  revert(path?: Path<T> & string): void;
  /** Drops the override and the writable source's value. The next save removes the key. */
  unset(path: Path<T> & string): void;

  /** `set`, but nobody is told. */
  setSilently<P extends Path<T> & string>(path: P, value: Input<At<T, P>> | Infer<At<T, P>>): void;
  /** `modify`, but nobody is told. */
  modifySilently(recipe: Recipe<Infer<T>>): void;
  /** Runs a synchronous function in which every write to this store is silent. */
  silently<Result>(run: () => Result): Result;
  /** Announces the silent changes that have not been announced. */
  notify(): void;
  /** For tests: a commit that is never saved. Returns a function that restores what was there. */
  stub(partial: Patch<T>): (() => void) & Disposable;

  /** Calls `receiver` once a commit or outermost `batch`. Returns a function that stops it. */
  onChange(receiver: (changes: readonly Change[]) => void): () => void;
  /** Like `computed`, but also fresh after silent writes, without waking anybody. */
  derive<Result>(compute: () => Result): ReadonlySignal<Result>;

  /** Reads all sources again, as one commit. If anything is wrong, it rejects and nothing changes. */
  reload(): Promise<void>;
  /** Writes what the program has changed to the last writable source: all of it, or none. */
  save(): Promise<void>;
  /** Stops watching. Resolves when pending saves are done. */
  close(): Promise<void>;
}

/** A store that lies over another, as `fork` returns it. */
export interface Fork<T extends Table = Table> extends Store<T> {
  /** Makes this fork's changes in its parent, as one commit. Throws and changes nothing if refused. */
  apply(): void;
}
