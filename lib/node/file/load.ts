import type { Data } from "../../data/plain.js";
import { isError } from "../../issues/realms.js";
import type { LoadContext } from "../../load/source.js";
import { documentHint } from "../../sources/document.js";
import { expandDocument } from "../../sources/expand.js";
import { locateReferences } from "../../sources/references.js";
import { readVariables } from "../../sources/variables.js";
import { paths } from "../disk/builtins.js";
import { adviceOnAbsent, refusal } from "../disk/failure.js";
import { workingFolder } from "../disk/path.js";
import type { Content } from "../disk/read.js";
import { profilePath, readDocument, settingsPath } from "./document.js";
import { type FileOptions, isFromEntry } from "./options.js";
import { type FileTarget, lookUp } from "./target.js";

/** One load of a file: what a save starts from. */
export interface Loaded {
  readonly target: FileTarget;
  /** The candidate that was found, or else the one to create. */
  readonly path: string;
  /** The bytes that the store's data stands for. */
  bytes: Buffer | undefined;
}

/** Describes a file to the store, and gives the data for `load` to return. */
export function loadFile(
  target: FileTarget,
  [path, content]: readonly [string, Content | Error | undefined],
  options: FileOptions,
  context: LoadContext,
): { data: unknown; loaded: Loaded } {
  const { given, candidates, format } = target;
  const { dirname, relative } = paths();
  const foundAbove = path !== candidates[0];
  const name = options.name ?? (foundAbove ? relative(workingFolder() ?? "/", path) : given);
  context.describe({
    name,
    location: path,
    directory: dirname(path),
    hint: documentHint(name, format, options),
  });

  if (isError(content)) throw content;
  if (!content && (target.askedBy || !(options.optional || options.writable))) throw absent(target);

  const document = readDocument(content?.bytes, format, options, context);
  const { text, outdated } = document;
  const expansion = expandDocument(document.data, text, format, options, context.table);
  const { data, references } = expansion;
  const locate = locateReferences(document.locate, expansion);
  const loaded: Loaded = { target, path, bytes: content?.bytes };
  context.describe({
    file: true,
    text: format.text,
    locate,
    outdated,
    references,
    storedAs: format.name,
  });
  const presented = format.variables
    ? readVariables(data as Data, { ...options, prefix: options.prefix ?? "", locate }, context)
    : data;

  if (options.profile !== undefined) {
    if (format.variables) throw refusal("A dotenv file has no profiles. Use one file for each.");
    const profile = isFromEntry(options.profile)
      ? lookUp(options.profile, context).text
      : options.profile;
    if (profile) {
      const top = settingsPath(format, options);
      const section = content ? profilePath(data, top, profile) : [...top, "profiles", profile];
      if (content) context.underlay(data, { ignore: ["profiles"] });
      context.describe({ section });
    }
  }
  if ("profile" in options) context.describe({ ignore: ["profiles"] });
  return { data: content && presented, loaded };
}

function absent({ candidates, given, askedBy }: FileTarget): Error {
  const [path] = candidates;
  const where =
    candidates.length > 1
      ? ` at ${path}, or in a folder above`
      : path === given
        ? ""
        : ` at ${path}`;
  const otherwise = askedBy
    ? `Check the path that ${askedBy} gives.`
    : "Create it, or make the source optional.";
  return refusal(`There is no such file${where}.${adviceOnAbsent(path, otherwise)}`);
}
