import { DeclarationError } from "../../issues/config-error.js";
import type { Source } from "../../load/source.js";
import { revising } from "../../save/save.js";
import { checkLocalOptions, shownOptions } from "../../sources/local-options.js";
import { perStore } from "../../sources/per-store.js";
import { followingSecretFiles } from "../../sources/secret-watch.js";
import { encodingName } from "../disk/decode.js";
import { refusal } from "../disk/failure.js";
import { PassedOver } from "../disk/passed-over.js";
import { pathText, whyNowhere, workingFolder } from "../disk/path.js";
import { Tracker } from "../disk/tracker.js";
import { type Loaded, loadFile } from "./load.js";
import { checkFileOptions, type FileOptions, type FromEntry, isFromEntry } from "./options.js";
import { saveFile } from "./save.js";
import { subjectOf } from "./subject.js";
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
  checkLocalOptions(given, given.format ?? (isFromEntry(where) ? undefined : formatOf(where)));
  const options = { ...given };
  if (given.encoding !== undefined) options.encoding = encodingName(given.encoding);
  const stateOf = perStore(() => ({
    // Fixed at the first load, so that a later chdir does not move the file.
    workingFolder: workingFolder(),
    tracker: new Tracker(),
    inForce: undefined as Loaded | undefined,
  }));

  return followingSecretFiles({
    ...shownOptions(options),
    name: options.name ?? (isFromEntry(where) ? `the file that ${where.from} names` : where),
    dependent: isFromEntry(where) || isFromEntry(options.profile),
    writable: !!options.writable,
    // A stray key in a list's item is no reason to skip the whole list.
    ...(options.forgiving && { forgiving: "values", unknownKeys: options.unknownKeys ?? "warn" }),
    load(context) {
      const state = stateOf(context.scope);
      const target = targetOf(where, options, state.workingFolder, context);
      const snapshot = state.tracker.read(target && subjectOf(target, options), context.watched);
      const found = [...snapshot].find(([, content]) => !(content instanceof PassedOver));
      for (const content of snapshot.values()) {
        if (content instanceof PassedOver)
          context.warn({ code: "source", message: content.message });
      }
      const { data, loaded } = target
        ? loadFile(target, found ?? [target.candidates[0], undefined], options, context)
        : {};
      context.onAdopted(() => {
        state.inForce = loaded;
      });
      return data;
    },
    watch: (changed, scope) => stateOf(scope).tracker.watch(changed),
    save: revising((context) => {
      const { inForce, tracker, workingFolder } = stateOf(context.scope);
      if (!inForce) {
        const nowhere = !isFromEntry(where) && whyNowhere(where, workingFolder);
        throw refusal(nowhere || "There is no file to save to, as the entry has no value.");
      }
      return saveFile(inForce, tracker, options, context);
    }),
  });
}
