import type { Edit } from "../../data/edits.js";
import type { Format } from "../../data/format.js";
import type { KeyCase } from "../../data/key-case.js";
import { own } from "../../data/plain.js";
import { dotenv, ini, json, json5, toml, yaml } from "../../formats/index.js";
import { DeclarationError } from "../../issues/config-error.js";
import { BOOLEAN, checkOptions } from "../../issues/options.js";
import { either } from "../../issues/wording.js";
import { layoutOf, type Setting } from "../../schema/setting.js";
import type { Table } from "../../schema/types.js";
import { exactNames, variableName } from "../../sources/variable-names.js";
import { outline } from "../outline.js";
import { styleOf } from "../structure.js";
import { type Item, plan } from "./plan.js";
import { LAYOUTS, type Layout, Pen, type Writer } from "./render.js";

/** The name of a format in "setpoint/formats". */
export type FormatName = "toml" | "yaml" | "json" | "json5" | "ini" | "dotenv";

export interface ExampleOptions {
  /** The case style of keys, enum values and tags. By default they are as declared. */
  readonly keyCase?: KeyCase | undefined;
  /** For dotenv: what the variables start with. `""` by default. */
  readonly envPrefix?: string | undefined;
  /** For dotenv: list only the fields with an exact `env` name, for an `env` source with this option. */
  readonly declaredOnly?: boolean | undefined;
  /** The file's `$version`: how many `migrations` its source has. Without it, they would all run. */
  readonly version?: number | undefined;
}

export const FORMATS: Record<FormatName, Format> = { toml, yaml, json, json5, ini, dotenv };

/**
 * A commented starter file that loads to the defaults. Required values and secrets are commented
 * out, to be filled in. A format of your own needs `edit`, and gets the defaults alone.
 */
export function toExample(
  table: Table,
  format: Format | FormatName,
  options: ExampleOptions = {},
): string {
  checkOptions(options, {
    envPrefix: ["a string"],
    declaredOnly: BOOLEAN,
    keyCase: [],
    version: ["a number"],
  });
  const { keyCase, envPrefix = "", declaredOnly, version } = options;
  const writer = writerOf(format);
  const { root } = layoutOf(table);
  const style = { ...styleOf(keyCase), byName: writer.variables };
  const topic = outline(root, style);
  const nested = plan(topic, writer, style);
  const nameOf = (setting: Setting) => variableName(envPrefix, setting, root, declaredOnly);
  const items = writer.variables ? asVariables(nested, nameOf) : nested;
  if (version) {
    const notes = ["The version of this file's layout. Leave it as it is."];
    items.unshift({ key: "$version", notes, live: true, data: version });
  }

  const layout = own(LAYOUTS, writer.name ?? "") as Layout | undefined;
  if (!layout) return writer.edit("", editsOf(items, []));
  const pen = new Pen(writer, layout.marker);
  const { doc } = root.options;
  const blocks = [...(doc ? [pen.comment([doc])] : []), ...layout.blocks(items, pen)];
  return `${blocks.map((block) => block.join("\n")).join("\n\n")}\n`;
}

function writerOf(given: Format | FormatName): Writer {
  const format = (typeof given === "string" ? own(FORMATS, given) : given) as Format | undefined;
  if (typeof format?.edit === "function") return format as Writer;
  throw new DeclarationError(
    `toExample takes a format that has edit, or the name ${either(Object.keys(FORMATS))}.`,
  );
}

/** Items by their variables' names. What is said of a table goes above its first variable. */
function asVariables(
  items: readonly Item[],
  nameOf: (setting: Setting) => string | undefined,
): Item[] {
  return items.flatMap((item) => {
    if (item.items) {
      const [first, ...rest] = asVariables(item.items, nameOf);
      const gap = item.notes.length ? [""] : [];
      return first ? [{ ...first, notes: [...item.notes, ...gap, ...first.notes] }, ...rest] : [];
    }
    const setting = item.topic?.setting;
    const key = setting && nameOf(setting);
    if (!key) return [];
    const older = exactNames(setting).slice(1);
    if (!older.length) return [{ ...item, key }];
    // A default under the first name would hide what a user has set under another.
    const notes = [...item.notes, `If this is not set, ${either(older)} is read.`];
    return [{ ...item, key, notes, live: false }];
  });
}

function editsOf(items: readonly Item[], outer: string[]): Edit[] {
  return items.flatMap(({ key, live, data, items: inner }) => {
    const path = [...outer, key];
    if (!live) return [];
    return inner ? editsOf(inner, path) : [{ path, value: data }];
  });
}
