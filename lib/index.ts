export { batch, computed, effect } from "@preact/signals-core";
export type { Edit } from "./data/edits.js";
export type { Format, Locate, ParseContext, Place } from "./data/format.js";
export type { KeyCase } from "./data/key-case.js";
export { ConfigError } from "./issues/config-error.js";
export type { Issue, IssueCode, Problem } from "./issues/issue.js";
export type { Migration } from "./load/migrations.js";
export type { Origin } from "./load/origins.js";
export type {
  Description,
  LoadContext,
  SaveContext,
  Sheet,
  Source,
  SourceOptions,
  SourceStorage,
} from "./load/source.js";
export type { Shape } from "./schema/definition.js";
export { equalSecrets } from "./schema/equal-secrets.js";
export type { Address } from "./schema/fields/address.js";
export type { BytesInput, BytesOptions } from "./schema/fields/bytes.js";
export type { DurationInput, DurationOptions } from "./schema/fields/duration.js";
export * as t from "./schema/fields/index.js";
export type { RangeOptions } from "./schema/fields/number.js";
export type { StringOptions } from "./schema/fields/string.js";
export type { UrlOptions } from "./schema/fields/url.js";
export { Secret } from "./schema/secret.js";
export type { Setting } from "./schema/setting.js";
export { table } from "./schema/table.js";
export type {
  At,
  Builder,
  Field,
  FieldOptions,
  Fields,
  FlagOptions,
  Given,
  Infer,
  Input,
  Patch,
  Path,
  Receiver,
  Table,
  TableOf,
  TableOptions,
  Typed,
} from "./schema/types.js";
export { type EnvOptions, env } from "./sources/env.js";
export { type HttpOptions, http } from "./sources/http.js";
export { type RemoteContext, type RemoteOptions, remote } from "./sources/remote.js";
export { text } from "./sources/text.js";
export { values } from "./sources/values.js";
export { createStore, loadStore } from "./store/create.js";
export { fork } from "./store/fork/fork.js";
export type {
  Change,
  Draft,
  Entries,
  Entry,
  EntryOrigin,
  Explanation,
  Fork,
  Recipe,
  SaveStatus,
  Status,
  Store,
  StoreOptions,
  TableJson,
} from "./store/types.js";
