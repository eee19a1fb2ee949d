/** What the compiler knows about a field or table. The property does not exist at run time. */
export interface Typed<Value = unknown, In = unknown, Optional extends boolean = boolean> {
  readonly "~types": { readonly value: Value; readonly input: In; readonly optional: Optional };
}

/** The deeply readonly value of a table or field. */
export type Infer<T extends Typed> = T["~types"]["value"];

/**
 * What code may write to a table or field. Fields with defaults are optional, a duration, size
 * or date may be its text, and a secret may be its plain value.
 */
export type Input<T extends Typed> = T["~types"]["input"];

/** Called after an entry has changed. `previous` is the value last announced. */
export type Receiver<Value = unknown> = {
  // Declared as a method so that a field of any type is assignable to `Field`.
  receive(value: Value, previous: Value, path: string): void;
}["receive"];

/** The command-line flags of a field. */
export interface FlagOptions {
  /** The name after `--`, in place of the one made from the path. */
  readonly long?: string | false;
  /** The letter after `-`. */
  readonly short?: string | false;
  /** The flag sets a boolean to false, as `--quiet` might for `verbose`. */
  readonly invert?: boolean;
}

/** The options that fields and tables share. */
export interface SharedOptions<Value, In> {
  /** What the setting is for. Shown in `--help` and in generated schemas, docs and examples. */
  readonly doc?: string;
  /** Sample values, shown beside `doc`. */
  readonly examples?: readonly In[];
  /** Checks the merged value. Returns a message to refuse it, or nothing. */
  // biome-ignore lint/suspicious/noConfusingVoidType: a check may simply not return
  validate?(value: Value): string | false | null | undefined | void;
  /** The name in files, or the path to it, where that is not the field's own name. */
  readonly key?: string | readonly string[];
  /** Older names, or paths, that are still read. */
  readonly aliases?: readonly (string | readonly string[])[];
  /**
   * The exact name of the environment variable, with no prefix added, or `false` for none. Of a
   * list of names, the first that is set wins.
   */
  readonly env?: string | readonly string[] | false;
  /** The command-line flags, or `false` for none. */
  readonly flag?: FlagOptions | false;
  /** `false` refuses the setting in files, and never saves it. */
  readonly file?: boolean;
  /**
   * How a higher source's value meets a lower one's. Tables and maps `"merge"` by default, the
   * rest `"replace"`. Merged lists append. With `"keep"`, the first source to set it wins.
   */
  readonly combine?:
    | "replace"
    | "merge"
    | "keep"
    | { combine(lower: Value, higher: Value): In }["combine"];
  /** Why the setting should no longer be used. A source that sets it draws a warning. */
  readonly deprecated?: string | { readonly reason: string; readonly since?: string };
  /** `false` requires the exact type in typed formats, and only `true` and `false` from text. */
  readonly coerce?: boolean;
}

/** The options of every field. */
export interface FieldOptions<Value = unknown, In = Value> extends SharedOptions<Value, In> {
  /** The value when no source gives one, or a function called once a store. */
  readonly default?: In | (() => In);
  /** Called when the entry changes. It replaces the table's receivers; `null` is none. */
  readonly onChange?: Receiver<Value> | readonly Receiver<Value>[] | null;
}

/** Options, with `Keys` inferred as those given. Unlike a plain type parameter, it refuses typos. */
export type Given<Options, Keys extends PropertyKey> = Options & { readonly [K in Keys]?: unknown };

/** One setting: its type and options. It is immutable, so tables can share it. */
export interface Field<
  Value = unknown,
  In = Value,
  Optional extends boolean = boolean,
  Extra = unknown,
> extends Typed<Value, In, Optional> {
  /** A copy with other options. */
  with<Keys extends keyof (FieldOptions & Extra) = never>(
    options: Given<FieldOptions<Value, In> & Extra, Keys>,
  ): Field<Value, In, "default" extends Keys ? true : Optional, Extra>;
}

/** The field that a builder returns when it is given the options `Keys`. */
export type Built<Value, In, Keys, Extra = unknown> = "default" extends Keys
  ? Field<Value, In, true, Extra>
  : Field<Value, In, false, Extra>;

/** A function that declares a field, whose only argument is its options. */
export type Builder<Value, In = Value, Extra = unknown> = <
  Keys extends keyof (FieldOptions & Extra) = never,
>(
  options?: Given<FieldOptions<Value, In> & Extra, Keys>,
) => Built<Value, In, Keys, Extra>;

/** The fields and tables in a table, by name. */
export type Fields = { readonly [name: string]: Typed };

/** Shows an intersection or alias as one object type in an editor. */
export type Flat<T> = { [K in keyof T]: T[K] } & {};

type TableValue<F extends Fields> = Flat<{ readonly [K in keyof F]: Infer<F[K]> }>;

type OptionalKeys<F extends Fields> = {
  [K in keyof F]: F[K]["~types"]["optional"] extends false ? never : K;
}[keyof F];

type TableInput<F extends Fields, Defaulted> = Flat<
  { readonly [K in Exclude<keyof F, OptionalKeys<F> | Defaulted>]: Input<F[K]> } & {
    readonly [K in (OptionalKeys<F> | Defaulted) & keyof F]?:
      | (K extends Defaulted ? Patch<F[K]> : Input<F[K]>)
      | undefined;
  }
>;

type FieldsPatch<F extends Fields> = { readonly [K in keyof F]?: Patch<F[K]> };

/** Input for any part of a table. */
export type Patch<T extends Typed> = T extends { readonly "~fields": infer F extends Fields }
  ? FieldsPatch<F>
  : Input<T>;

type FallbackResult<T> = T extends Typed ? Input<T> | Infer<T> | undefined : never;

type Fallbacks<F extends Fields> = {
  readonly [P in PathsIn<F>]?: (values: TableValue<F>) => FallbackResult<Descend<Table<F>, P>>;
};

/** The name that a dotted path starts with. */
export type FirstStep<P> = P extends `${infer Name}.${string}` ? Name : P;

/** The options of a table. `Defaulted` and `FallsBack` name what `default` and `fallbacks` give. */
export interface TableOptions<
  F extends Fields = Fields,
  Defaulted extends PropertyKey = never,
  FallsBack extends PropertyKey = never,
> extends SharedOptions<TableValue<F>, FieldsPatch<F>> {
  /** Defaults for some of the fields, or a function called once a store. */
  readonly default?: Given<FieldsPatch<F>, Defaulted> | (() => Given<FieldsPatch<F>, Defaulted>);
  /**
   * Defaults that are worked out from the table's other values, by path. Each follows what it
   * reads, and is never saved.
   *
   * @example
   * fallbacks: { "db.url": ({ host }) => `postgres://${host}/app` }
   */
  readonly fallbacks?: Given<Fallbacks<F>, FallsBack>;
  /** Called, an entry at a time, for the entries that have no receiver of their own. */
  readonly onChange?: Receiver | readonly Receiver[] | null;
}

/** A group of fields and other tables. It is immutable, so an app can mount it anywhere. */
export interface TableOf<F extends Fields, Defaulted = never>
  extends Typed<
    TableValue<F>,
    TableInput<F, Defaulted>,
    keyof F extends OptionalKeys<F> | Defaulted ? true : false
  > {
  readonly "~fields": F;
  /** A copy with other options. Its defaults are laid over the ones the table has. */
  with<More extends keyof F = never, FallsBack extends PathsIn<F> = never>(
    options: TableOptions<F, More, FallsBack>,
  ): TableOf<F, Defaulted | More | FirstStep<FallsBack>>;
}

/** Any table, as `table()` returns it. */
export interface Table<F extends Fields = Fields> extends Typed {
  readonly "~fields": F;
}

// As remapped keys, which keeps a store of any table assignable to `Store` on TypeScript 5.
export type PathsIn<F extends Fields> = keyof {
  [K in keyof F & string as
    | K
    | (F[K] extends Table<infer Inner> ? `${K}.${PathsIn<Inner> & string}` : never)]: K;
};

/** The dotted path of an entry or table. */
export type Path<T extends Table> = PathsIn<T["~fields"]> & string;

/** The field or table at a path. */
export type At<T extends Table, P extends Path<T>> = Extract<Descend<T, P>, Typed>;

// A map of all paths would be simpler, but at 1,000 entries it is more than the compiler will do.
type Descend<T, P> = T extends { readonly "~fields": infer F }
  ? P extends `${infer Name}.${infer Rest}`
    ? Descend<F[Name & keyof F], Rest>
    : F[P & keyof F]
  : never;

/** Plain data with `readonly` at every depth. Instances of classes stay as they are. */
export type Frozen<T> = T extends readonly unknown[] | Record<string, unknown>
  ? { readonly [K in keyof T]: Frozen<T[K]> }
  : T;
