import type { Declarations } from "../../data/declarations.js";
import type { Format } from "../../data/format.js";
import { dotenv, ini, json, json5, toml, yaml } from "../../formats/index.js";
import { DeclarationError } from "../../issues/config-error.js";
import type { LoadContext } from "../../load/source.js";
import { rootOf } from "../../schema/setting.js";
import { declarationsIn } from "../../sources/list-paths.js";
import { settingsIn } from "../../sources/variable-names.js";
import { paths } from "../disk/builtins.js";
import { refusal } from "../disk/failure.js";
import { absolute, whyNowhere } from "../disk/path.js";
import { type FileOptions, type FromEntry, isFromEntry } from "./options.js";

/** The file that a source stands for at one load. */
export interface FileTarget {
  /** The path as it was given. */
  readonly given: string;
  /** The absolute paths to try, from the nearest. A new file goes to the first. */
  readonly candidates: readonly [string, ...string[]];
  readonly format: Format;
  /** What the table declares, without which some INI does not parse. */
  readonly declared: Declarations;
  /** The source that asked for this very file, which must therefore exist. */
  readonly askedBy: string | undefined;
}

const BY_ENDING = /* @__PURE__ */ new Map([
  [".toml", toml],
  [".json5", json5],
  [".json", json],
  [".jsonc", json],
  [".yaml", yaml],
  [".yml", yaml],
  [".ini", ini],
  [".env", dotenv],
]);

/** The format that a file's name stands for. */
export function formatOf(path: string): Format | undefined {
  const name = paths().basename(path).toLowerCase();
  const format = BY_ENDING.get(name.slice(name.lastIndexOf(".")));
  return format ?? (name.startsWith(".env.") ? dotenv : undefined);
}

/** Says that a name stands for no format. */
export function unknownFormat(path: string): string {
  return `The format of ${path} does not show in its name. End it in .toml, .json5, .json, .jsonc, .yaml, .yml, .ini or .env, or pass format.`;
}

/** The text of the entry that names a path or a profile, and the source that set it. */
export function lookUp(
  { from }: FromEntry,
  context: LoadContext,
): { text: string | undefined; source: string } {
  const { value, source } = context.lookup(from);
  if (value !== undefined && typeof value !== "string") {
    throw new DeclarationError(`{ from: "${from}" } must name an entry that holds text.`);
  }
  return { text: value || undefined, source };
}

/** The default of a `t.path` entry as it was declared, since its value has been made absolute. */
function relativeDefault(
  { from }: FromEntry,
  value: string,
  workingFolder: string,
  { table }: LoadContext,
): string | undefined {
  const declared = settingsIn(rootOf(table)).find(({ path }) => path === from)?.options.default;
  const fits =
    typeof declared === "string" &&
    !whyNowhere(declared, workingFolder) &&
    absolute(declared, workingFolder) === value;
  return fits ? declared : undefined;
}

/** Works out which file to read. There is none if its entry has no value, or its path no start. */
export function targetOf(
  path: string | FromEntry,
  options: FileOptions,
  workingFolder: string | undefined,
  context: LoadContext,
): FileTarget | undefined {
  const { text: given, source } = isFromEntry(path)
    ? lookUp(path, context)
    : { text: path, source: "default" };
  if (given === undefined) return;
  context.describe({ name: options.name ?? given });
  const format = options.format ?? formatOf(given);
  if (!format) throw refusal(unknownFormat(given));

  const askedBy = source === "default" ? undefined : source;
  const nowhere = whyNowhere(given, workingFolder);
  if (nowhere && !askedBy && (options.optional || options.writable)) {
    context.warn({ code: "source", message: `The file is taken as absent. ${nowhere}` });
    return;
  }
  const candidates: [string, ...string[]] = [absolute(given, workingFolder)];
  if (options.search && !askedBy && workingFolder) {
    const { dirname } = paths();
    const sought =
      (isFromEntry(path) && relativeDefault(path, given, workingFolder, context)) || given;
    for (let folder = workingFolder; folder !== dirname(folder); folder = dirname(folder)) {
      const candidate = absolute(sought, dirname(folder));
      if (!candidates.includes(candidate)) candidates.push(candidate);
    }
  }
  return { given, candidates, format, askedBy, declared: declarationsIn(context.table, options) };
}
