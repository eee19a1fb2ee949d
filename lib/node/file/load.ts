import type { LoadContext } from "../../layers/source.js";
import { DEFAULT_MAX_BYTES, documentHint, presentDocument } from "../../sources/document.js";
import { paths } from "../disk/builtins.js";
import { adviceOnAbsent, failure, refusal } from "../disk/failure.js";
import { readContent } from "../disk/read.js";
import type { Snapshot } from "../disk/snapshot.js";
import { profilePath, readDocument, settingsPath } from "./document.js";
import { type FileOptions, isFromEntry } from "./options.js";
import { lookUp, type Target } from "./target.js";

/** Reads the nearest candidate that exists. */
export function snapshotOf({ candidates }: Target, options: FileOptions): Snapshot {
  for (const path of candidates) {
    try {
      const content = readContent(path, options.maxBytes ?? DEFAULT_MAX_BYTES);
      if (content) return new Map([[path, content]]);
    } catch (error) {
      return new Map([[path, failure("The file cannot be read", error)]]);
    }
  }
  return new Map();
}

/** Describes a file to the store, and returns the data for `load` to return. */
export function loadFile(
  target: Target,
  snapshot: Snapshot,
  options: FileOptions,
  context: LoadContext,
): unknown {
  const { given, candidates, format } = target;
  const { dirname, relative } = paths();
  const [[path, content] = [candidates[0], undefined]] = snapshot;
  const foundAbove = path !== candidates[0];
  const name = options.name ?? (foundAbove ? relative("", path) : given);
  const named = { ...options, name };
  context.describe({ name, directory: dirname(path), hint: documentHint(name, format, options) });

  if (content instanceof Error) throw content;
  if (!content && (target.askedBy || !(options.optional || options.writable))) throw absent(target);

  const { data, locate, outdated } = readDocument(content?.bytes, format, options, context);
  const presented = presentDocument(data, locate, format, named, context);
  context.describe({ outdated });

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
  return content && presented;
}

function absent({ candidates, given, askedBy }: Target): Error {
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
