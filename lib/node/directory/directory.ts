import { ConfigError } from "../../issues/config-error.js";
import type { Problem } from "../../issues/issue.js";
import { isError } from "../../issues/realms.js";
import { closest, didYouMean } from "../../issues/suggest.js";
import { showKey } from "../../issues/wording.js";
import { checkSourceOptions } from "../../load/options.js";
import type { LoadContext, Source, SourceOptions } from "../../load/source.js";
import type { Setting } from "../../schema/setting.js";
import { type Assignment, assign, shownPath } from "../../sources/assignments.js";
import {
  blankSecret,
  EMPTY_OPTIONS,
  type EmptyOptions,
  isRequired,
  takesBlank,
} from "../../sources/blanks.js";
import { byRank, type Destination, isOutranked } from "../../sources/destination.js";
import { perStore } from "../../sources/per-store.js";
import { isQuoted, keptQuotes } from "../../sources/quotes.js";
import { pathFrom, settingsIn } from "../../sources/variable-names.js";
import { paths } from "../disk/builtins.js";
import { decode } from "../disk/decode.js";
import { refusal } from "../disk/failure.js";
import { PassedOver } from "../disk/passed-over.js";
import { absolute, pathText, whyNowhere, workingFolder } from "../disk/path.js";
import type { Content } from "../disk/read.js";
import type { Snapshot } from "../disk/snapshot.js";
import { Tracker } from "../disk/tracker.js";
import { destinationOf } from "./names.js";
import { NotAFile, subjectOf } from "./subject.js";

export interface DirectoryOptions extends SourceOptions, EmptyOptions {}

/**
 * A folder with one file for each key, named like `db.password` or `db__password`: Docker secrets,
 * systemd credentials or a Kubernetes volume.
 *
 * @example
 * directory("/run/secrets", { allowSecrets: true })
 */
export function directory(path: string | URL, options: DirectoryOptions = {}): Source {
  checkSourceOptions(options, EMPTY_OPTIONS);
  const given = pathText(path, "directory");
  const name = options.name ?? given;
  const stateOf = perStore(() => ({
    start: workingFolder(),
    tracker: new Tracker(),
  }));
  return {
    ...options,
    name,
    file: true,
    hint: (setting, table) => `a file named ${fileName(setting, table)} in ${name}`,
    load(context) {
      const { start, tracker } = stateOf(context.scope);
      const nowhere = options.optional && whyNowhere(given, start);
      if (nowhere) {
        return context.warn({
          code: "source",
          message: `The folder is taken as absent. ${nowhere}`,
        });
      }
      const folder = absolute(given, start);
      const snapshot = tracker.read(subjectOf(folder, options.optional), context.watched);
      const fault = snapshot.get(folder);
      if (fault instanceof PassedOver)
        return context.warn({ code: "source", message: fault.message });
      if (fault) throw fault;
      const description = { text: true, byName: true, directory: folder };
      return assign(assignmentsOf(snapshot, options, context), context, description);
    },
    watch: (changed, scope) => stateOf(scope).tracker.watch(changed),
  };
}

function fileName(setting: Setting, table: Setting): string {
  return pathFrom(table, setting).join(".");
}

/** A file that is named after a setting. */
interface KeyFile extends Destination {
  readonly key: string;
  readonly content: Content | Error;
}

/** The files that are named after settings, present names first. The others are reported. */
function recognize(snapshot: Snapshot, { table, report }: LoadContext): KeyFile[] {
  const files = [...snapshot].flatMap(([file, content]) => {
    const key = paths().basename(file);
    const destination = destinationOf(key, table.field);
    if (!destination && !(content instanceof NotAFile)) report(unknownFile(key, table));
    return destination ? { ...destination, key, content } : [];
  });
  return files.sort(byRank);
}

function assignmentsOf(
  snapshot: Snapshot,
  options: DirectoryOptions,
  context: LoadContext,
): Assignment[] {
  const { table, report } = context;
  const assignments = new Map<string, Assignment & Destination>();
  for (const { key, content, ...destination } of recognize(snapshot, context)) {
    if (isOutranked(destination, assignments)) continue;
    const { path, hidden, secret } = shownPath(table, destination.path);
    const place = hidden ? { path } : { path, key };
    try {
      const value = textOf(content);
      if (!value.trim()) {
        if (!takesBlank(destination.field, options)) continue;
        if (secret && options.allowSecrets && isRequired(destination.field))
          context.warn(blankSecret(place));
      }
      if (isQuoted(value)) context.warn(keptQuotes(place));
      const id = JSON.stringify(destination.path);
      const first = assignments.get(id);
      if (first && first.value !== value) {
        const names = hidden ? "" : `, as ${first.place.key} and as ${key}`;
        report({
          code: "syntax",
          ...place,
          message: `${path} is given twice${names}. Remove one.`,
        });
      }
      assignments.set(id, { ...destination, value, place: { key } });
    } catch (error) {
      if (!(error instanceof ConfigError)) throw error;
      for (const { code, message } of error.issues) {
        report({ code, ...place, message: `${path}: ${message}` });
      }
    }
  }
  return [...assignments.values()];
}

function textOf(content: Content | Error): string {
  if (content instanceof NotAFile) {
    throw refusal("This is not a file. Give each key a file of its own, named like db.password.");
  }
  if (isError(content)) throw content;
  return decode(content.bytes, "utf-8", "Save it as UTF-8.").text.replace(/\r?\n$|\r$/, "");
}

function unknownFile(key: string, table: Setting): Problem {
  const near = closest(
    key.replaceAll("__", "."),
    settingsIn(table).map((setting) => fileName(setting, table)),
  );
  const message = `The file ${showKey(key)} is not named after a setting.${didYouMean(near)}`;
  return { code: "unknown", key: showKey(key), message };
}
