import { applyEdits, type Edit, editsBetween } from "../../data/edits.js";
import type { Locate } from "../../data/format.js";
import { isRecord, valueAt } from "../../data/plain.js";
import type { SaveContext } from "../../layers/source.js";
import { DEFAULT_MAX_BYTES, lazyLocate, tooLarge } from "../../sources/document.js";
import { encode } from "../disk/encode.js";
import { failure, refusal } from "../disk/failure.js";
import { sameBytes } from "../disk/read.js";
import { type Revision, rewriteFile } from "../disk/rewrite.js";
import type { Tracker } from "../disk/tracker.js";
import { type Document, readDocument, settingsPath } from "./document.js";
import type { Loaded } from "./load.js";
import type { FileOptions } from "./options.js";
import { subjectOf } from "./subject.js";
import { nestVariables, startsWith, variableEdits } from "./variables.js";

interface Revised extends Revision {
  readonly present: Buffer | undefined;
  /** The edits to the data as the store sees it. */
  readonly edits: readonly Edit[];
  /** Finds the keys of that data in the new text. */
  readonly locate: Locate;
  /** Whether the new text loads as the old data with those edits, and as nothing more. */
  readonly exact: boolean;
}

/** Saves to a file as it is now on disk, and brings what the store knows of it up to date. */
export async function saveFile(
  loaded: Loaded,
  tracker: Tracker,
  options: FileOptions,
  context: SaveContext,
): Promise<void> {
  const { path, target, edited } = loaded;
  const { maxBytes = DEFAULT_MAX_BYTES, allowSecrets } = options;
  // Also before the first secret is saved, since a later save keeps the mode.
  const secret = allowSecrets && !!context.table.field.kind.conceal;
  let revised: Revised;
  try {
    await tracker.letWriterFinish();
    const reviseUnwatched = (present: Buffer | undefined): Revised => {
      tracker.saving = true;
      return revise(present, loaded, options, context);
    };
    revised = await rewriteFile(path, reviseUnwatched, { private: secret, maxBytes });
  } catch (error) {
    throw failure("The file cannot be saved", error);
  } finally {
    tracker.saving = false;
  }

  const { present, bytes = present, edits, locate, exact } = revised;
  const inStep = exact && !edited.size && sameBytes(present, loaded.bytes);
  if (inStep) {
    loaded.bytes = bytes;
    loaded.locate = locate;
  } else for (const edit of edits) edited.set(JSON.stringify(edit.path), edit.path);
  // The store does not read the file again, so the text must not speak for what others changed.
  const isOurs = (keys: readonly string[]): boolean =>
    [...edited.values()].some((start) => startsWith(keys, start));
  context.describe({ locate: (keys) => (isOurs(keys) ? locate : loaded.locate)?.(keys) });

  const content = bytes && { bytes, modified: Date.now(), stream: false };
  tracker.saved(subjectOf(target, options), new Map(content && [[path, content]]), !inStep);
}

function revise(
  present: Buffer | undefined,
  { target: { format } }: Loaded,
  options: FileOptions,
  context: SaveContext,
): Revised {
  if (!format.edit) throw refusal("Its format cannot be saved, as it has no edit function.");
  const { table } = context;
  const document = readDocument(present, format, options, { table, warn() {} });
  const nested = format.variables
    ? nestVariables(document.data, document.locate, options, context)
    : undefined;
  const { data, locate } = nested ?? document;
  const edits = context.editsFor(data, { locate });
  const own = nested ? variableEdits(document.data, edits, options, table) : edits;
  const changes = withMigration(document, own, settingsPath(format, options), options);
  const exact = !nested?.layered;
  if (!changes.length) return { present, bytes: undefined, edits, locate, exact };

  const { encoding, outdated, storedVersion } = document;
  if (present && !encode(document.text, encoding).equals(present)) {
    throw refusal(`Writing it in ${encoding.name} would change other lines. Convert it to UTF-8.`);
  }
  const text = format.edit(document.text, changes);
  const bom = present?.length ? encoding.bom : encoding.name.startsWith("utf-16");
  const bytes = encode(text, { ...encoding, bom });
  const { maxBytes = DEFAULT_MAX_BYTES } = options;
  if (bytes.length > maxBytes) throw tooLarge(maxBytes);

  const flat = lazyLocate(text, format);
  const after = nested ? nestVariables(format.parse(text), flat, options, context).locate : flat;
  const backup = outdated ? `v${storedVersion}` : undefined;
  return { present, bytes, backup, edits, locate: after, exact };
}

/** The edits to the stored text: those of the migrations, and then the program's. */
function withMigration(
  { stored, data, outdated }: Document,
  edits: readonly Edit[],
  section: readonly string[],
  { migrations }: FileOptions,
): readonly Edit[] {
  section.forEach((_, depth) => {
    const outer = valueAt(stored, section.slice(0, depth));
    if (outer != null && !isRecord(outer)) {
      throw refusal(
        `The section ${section.join(".")} cannot be added, as a value is in its place.`,
      );
    }
  });
  if (outdated) return editsBetween(stored, applyEdits(data, edits));
  // New data is of the latest version, and would be taken for the oldest if it did not say so.
  const path = [...section, "$version"];
  const unversioned = migrations?.length && valueAt(stored, path) === undefined;
  return unversioned && edits.length ? [{ path, value: migrations.length }, ...edits] : edits;
}
