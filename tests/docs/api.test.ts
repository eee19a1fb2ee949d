import { rmSync } from "node:fs";
import { t } from "setpoint";
import { expect, it, onTestFinished } from "vitest";
import { declaredIn, exports } from "../support/exports.js";
import { linkedProject, run, tool, tsconfig, writeFiles } from "../support/project.js";
import { anchorOf, proseOf } from "./pages.js";

const page = proseOf("docs/api.md");

/** The rows of the tables whose first column has one of these headings. Each starts with a link. */
function rowsIn(text, ...columns) {
  return [...text.matchAll(/^\| (.+?) \|.*\n.*\n((?:\|.*\n)+)/gm)]
    .filter(([, column]) => columns.includes(column))
    .flatMap(([, , rows]) => rows.trimEnd().split("\n"))
    .map((row) => {
      const [, name, link] = /^\| \[`([\w/]+).*?`\]\((.+?)\)/.exec(row) ?? [];
      expect(name, row).toBeDefined();
      return { name, link };
    });
}

const namesIn = (text, ...columns) => rowsIn(text, ...columns).map(({ name }) => name);

/** The page's parts, cut at each heading that matches, by their titles. */
const cutAt = (heading) =>
  page.split(heading).map((text) => ({ title: text.slice(0, text.indexOf("\n")), text }));

function exportsUnder(link) {
  const { text } = cutAt(/^## /m).find(({ title }) => `#${anchorOf(title)}` === link);
  return namesIn(text, "export", "type").sort();
}

const entryPoints = rowsIn(page, "entry point").map(({ name, link }) => ({
  entry: name.replace("setpoint", "."),
  link,
}));

it("lists every entry point", () => {
  const listed = [...entryPoints.map(({ entry }) => entry), "./package.json"];
  expect(listed.sort()).toEqual(Object.keys(exports).sort());
});

it.each(entryPoints)("lists the exports of $entry", ({ entry, link }) => {
  expect(exportsUnder(link)).toEqual(declaredIn(exports[entry].require.types));
});

it("lists every kind of field", () => {
  expect(exportsUnder("#fields")).toEqual(Object.keys(t).sort());
});

/** For each table of options or members: its type, and the type whose keys another table lists. */
const TYPES = {
  "Options of every field": ["core.FieldOptions"],
  "Options of a table": ["core.TableOptions", "core.FieldOptions"],
  "The flag option": ["core.FlagOptions"],
  "Options of t.string": ["core.StringOptions"],
  "Options of numbers": ["core.RangeOptions"],
  "Options of t.duration": ["core.DurationOptions", "core.RangeOptions"],
  "Options of t.bytes": ["core.BytesOptions", "core.RangeOptions"],
  "Options of t.url": ["core.UrlOptions"],
  "Options of t.custom": ["Argument<typeof core.t.custom<unknown>, 0>", "core.FieldOptions"],
  "Options of a store": ["core.StoreOptions"],
  "Members of a store": ["core.Store"],
  "Members of a fork": ["core.Fork", "core.Store"],
  "Members of an entry": ["core.Entry", "Signal"],
  "Options of every source": ["core.SourceOptions | Argument<typeof browser.query, 1>"],
  "Options of values": ["Argument<typeof core.values, 1>", "core.SourceOptions"],
  "Options of env": ["core.EnvOptions", "core.SourceOptions"],
  "Options of args": ["node.ArgsOptions", "core.SourceOptions"],
  "Options of text": ["Argument<typeof core.text, 2>", "core.SourceOptions"],
  "Options of file": ["node.FileOptions", "Argument<typeof core.text, 2>"],
  "Options of directory": ["Argument<typeof node.directory, 1>", "core.SourceOptions"],
  "Options of http": ["core.HttpOptions", "core.SourceOptions"],
  "Options of remote": ["core.RemoteOptions", "core.SourceOptions"],
  "Options of etcd": ["etcd.EtcdOptions", "core.SourceOptions"],
  "Options of cached": ["node.CachedOptions", "core.SourceOptions"],
  "Options of storage": ["browser.StorageOptions", "core.SourceOptions"],
  "Options of runCli": ["tools.CliOptions"],
  "Options of toJsonSchema": ["tools.JsonSchemaOptions"],
  "Options of toMarkdown": ["tools.MarkdownOptions"],
  "Options of toExample": ["tools.ExampleOptions"],
  "Members of a source": ["core.Source", "core.SourceOptions & core.Description"],
  "Members of a description": ["core.Description"],
  "The context of a load": ["core.LoadContext"],
  "The context of a save": ["core.SaveContext", "core.LoadContext"],
  "Members of a format": ["core.Format"],
};

const PRELUDE = `
import type { Signal } from "@preact/signals-core";
import type * as core from "setpoint";
import type * as browser from "setpoint/browser";
import type * as etcd from "setpoint/etcd";
import type * as node from "setpoint/node";
import type * as tools from "setpoint/tools";
type Argument<F extends (...all: never[]) => unknown, N extends number> = NonNullable<Parameters<F>[N]>;
type Keys<T> = T extends unknown ? keyof T : never;
type None<Names extends never> = Names;
`;

// Options leave no trace at run time, so the compiler compares them. Its error names the odd one.
it("lists every option and member, and no others", () => {
  const tables = cutAt(/^##+ /m)
    .map(({ title, text }) => ({ title, names: namesIn(text, "option", "member") }))
    .filter(({ names }) => names.length > 0);
  expect(tables.map(({ title }) => title)).toEqual(Object.keys(TYPES));

  const project = linkedProject();
  onTestFinished(() => rmSync(project, { recursive: true }));
  for (const { title, names } of tables) {
    const [type, elsewhere = "{}"] = TYPES[title];
    writeFiles(project, {
      [`${anchorOf(title)}.ts`]: `${PRELUDE}
        type Listed = ${names.map((name) => `"${name}"`).join(" | ")};
        type Missing = None<Exclude<Keys<${type}>, Listed | Keys<${elsewhere}>>>;
        type Stray = None<Exclude<Listed, Keys<${type}>>>;`,
    });
  }
  writeFiles(project, { "tsconfig.json": tsconfig() });
  expect(run(tool("tsc"), [], project)).toMatchObject({ output: "", status: 0 });
});

it("has a table for each exported type of options", () => {
  const checked = Object.values(TYPES).map(([type]) => type);
  const unchecked = namesIn(page, "type")
    .filter((name) => name.endsWith("Options"))
    .filter((name) => !checked.some((type) => type.includes(`.${name}`)));
  expect(unchecked).toEqual([]);
});
