import { DeclarationError } from "../../issues/config-error.js";
import type { Source } from "../../layers/source.js";
import { encodingName } from "../disk/decode.js";
import { pathText } from "../disk/path.js";
import { loadFile, snapshotOf } from "./load.js";
import { checkFileOptions, type FileOptions, type FromEntry, isFromEntry } from "./options.js";
import { formatOf, targetOf, unknownFormat } from "./target.js";

/**
 * A TOML, JSON5, JSON, YAML, INI or dotenv file. The format follows its name.
 *
 * @example
 * file("app.toml")
 * file(userConfigPath("myapp", "settings.json5"), { writable: true })
 * file({ from: "configFile" })
 */
export function file(path: string | URL | FromEntry, given: FileOptions = {}): Source {
  checkFileOptions(given);
  const where = isFromEntry(path) ? path : pathText(path, "file");
  if (!isFromEntry(where) && !given.format && !formatOf(where)) {
    throw new DeclarationError(unknownFormat(where));
  }
  const options = { ...given, encoding: given.encoding && encodingName(given.encoding) };

  return {
    ...options,
    name: options.name ?? (isFromEntry(where) ? `the file that ${where.from} names` : where),
    dependent: isFromEntry(where) || isFromEntry(options.profile),
    load(context) {
      const target = targetOf(where, options, process.cwd(), context);
      return target && loadFile(target, snapshotOf(target, options), options, context);
    },
  };
}
