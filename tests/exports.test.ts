import { t } from "setpoint";
import { describe, expect, test } from "vitest";
import { declaredIn, exports } from "./support/exports.js";

// These lists are a promise to users. Add to them freely; removing a name is a breaking change.
// Some types, such as RangeOptions, are here so that tsc can declare a table that a library exports.

const FIELDS = `address bigint boolean bytes custom date decimal duration email enum integer ip list
  map number oneOf optional path port schema secret string union unknown url uuid`;

const PUBLIC = {
  ".": {
    values: `ConfigError Secret batch computed createStore effect env equalSecrets fork http loadStore
      remote t table text values`,
    types: `Address At Builder BytesInput BytesOptions Change Description Draft DurationInput
      DurationOptions Edit Entries Entry EntryOrigin Fork
      EnvOptions Explanation Field FieldOptions Fields FlagOptions Format Given HttpOptions Infer Input
      Issue IssueCode KeyCase LoadContext Locate Migration Origin ParseContext Patch Path Place Problem
      RangeOptions Receiver Recipe RemoteContext RemoteOptions
      SaveContext SaveStatus Setting Shape Sheet Source SourceOptions
      SourceStorage Status Store
      StoreOptions StringOptions Table TableJson TableOf TableOptions Typed UrlOptions`,
  },
  "./t": { values: FIELDS, types: "" },
  "./formats": { values: "dotenv ini json json5 toml yaml", types: "" },
  "./node": {
    values: "args cached directory env file userConfigPath",
    types: "ArgsOptions ArgsSource CachedOptions FileOptions FromEntry",
  },
  "./browser": { values: "query storage", types: "StorageOptions" },
  "./react": { values: "useEntry", types: "" },
  "./vue": { values: "useEntry", types: "" },
  "./etcd": { values: "etcd", types: "EtcdOptions" },
  "./tools": {
    values: "runCli toExample toJsonSchema toMarkdown",
    types: "App CliOptions ExampleOptions FormatName JsonSchemaOptions MarkdownOptions",
  },
};

const names = (list: string) => list.split(/\s+/).filter(Boolean).sort();

test("the package has these entry points", () => {
  expect(Object.keys(exports).sort()).toEqual([...Object.keys(PUBLIC), "./package.json"].sort());
});

describe.each(Object.entries(PUBLIC))("the entry point %s", (entry, { values, types }) => {
  test("has these values", async () => {
    const built = await import(new URL(`../${exports[entry].default.node}`, import.meta.url).href);
    expect(Object.keys(built).sort()).toEqual(names(values));
  });

  test("declares those, and these types", () => {
    expect(declaredIn(exports[entry].require.types)).toEqual(names(`${values} ${types}`));
  });
});

test("t has these kinds of field", () => {
  expect(Object.keys(t).sort()).toEqual(names(FIELDS));
});
