import { applyEdits } from "../../data/edits.js";
import type { Format, Locate } from "../../data/format.js";
import { equal, isRecord, own, valueAt } from "../../data/plain.js";
import { ConfigError } from "../../issues/config-error.js";
import { closest, didYouMean } from "../../issues/suggest.js";
import { either, show } from "../../issues/wording.js";
import { sectionOf } from "../../load/layer.js";
import { type Migrated, migrate } from "../../load/migrations.js";
import type { LoadContext } from "../../load/source.js";
import { lazyLocate, parseDocument } from "../../sources/document.js";
import { type Decoded, decode } from "../disk/decode.js";
import { refusal } from "../disk/failure.js";
import type { FileOptions } from "./options.js";

/** A file's bytes, decoded, parsed and migrated. */
export interface Document extends Decoded, Migrated {
  /** The data as the text has it, before any migration. */
  readonly stored: unknown;
  readonly locate: Locate;
}

/** The keys of the part of a file that holds the settings. Variables have no sections. */
export function settingsPath(format: Format, options: FileOptions): string[] {
  return format.variables ? [] : [...sectionOf(options)];
}

/** Reads a file's bytes. No bytes make an empty document. */
export function readDocument(
  bytes: Buffer | undefined,
  format: Format,
  options: FileOptions,
  context: Pick<LoadContext, "table" | "warn">,
): Document {
  const { text, encoding } = decode(bytes ?? Buffer.alloc(0), options.encoding);
  if (bytes && !encoding.name.startsWith("utf-") && looksLikeUtf8(bytes)) {
    const message = `The file looks like UTF-8, but is read as ${encoding.name}. If it is UTF-8, remove the option encoding.`;
    context.warn({ code: "source", message });
  }
  const stored = bytes ? parseDocument(text, format, options, context) : {};
  const locate = lazyLocate(text, format);
  const path = settingsPath(format, options);

  let migrated: Migrated;
  try {
    migrated = migrate(valueAt(stored, path), options.migrations, context.table);
  } catch (error) {
    if (!(error instanceof ConfigError)) throw error;
    const { line } = locate([...path, "$version"]) ?? {};
    throw new ConfigError(error.issues.map((issue) => ({ ...issue, ...(line && { line }) })));
  }
  const { outdated, storedVersion } = migrated;
  if (!outdated) return { text, encoding, stored, data: stored, locate, outdated, storedVersion };

  const data = applyEdits(stored, [{ path, value: migrated.data }]);
  // The text says nothing true of a value that a migration has changed.
  const locateKept: Locate = (keys) =>
    equal(valueAt(stored, keys), valueAt(data, keys)) ? locate(keys) : undefined;
  return { text, encoding, stored, data, locate: locateKept, outdated, storedVersion };
}

function looksLikeUtf8(bytes: Buffer): boolean {
  const text = bytes.toString();
  return text.length < bytes.length && !text.includes("\ufffd");
}

/** The keys of a profile's section. Throws if the document has no such profile. */
export function profilePath(data: unknown, section: readonly string[], name: string): string[] {
  const profiles = valueAt(data, [...section, "profiles"]);
  if (own(profiles, name) !== undefined) return [...section, "profiles", name];
  const names = isRecord(profiles) ? Object.keys(profiles) : [];
  const near = closest(name, names);
  const advice =
    didYouMean(near && show(near)) ||
    (names.length
      ? ` Use ${either(names.map(show))}.`
      : ` Add it under ${[...section, "profiles"].join(".")}.`);
  throw refusal(`There is no profile ${show(name)}.${advice}`);
}
