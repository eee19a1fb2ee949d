import { applyEdits, type Edit, editsBetween } from "../../data/edits.js";
import { type Format, type Locate, REREAD } from "../../data/format.js";
import { isRecord, valueAt } from "../../data/plain.js";
import type { SaveContext } from "../../load/source.js";
import type { Storing } from "../../save/storing.js";
import { DEFAULT_MAX_BYTES, lazyLocate, tooLarge } from "../../sources/document.js";
import { encode } from "../disk/encode.js";
import { refusal } from "../disk/failure.js";
import type { Revision } from "../disk/rewrite.js";
import { blaming } from "./blame.js";
import { type Document, readDocument, settingsPath } from "./document.js";
import type { FileOptions } from "./options.js";
import { rehearse } from "./rehearsal.js";
import { variableEdits } from "./variable-edits.js";
import { nestVariables } from "./variables.js";

/** What a save makes of a file. */
export interface Revised extends Revision {
  readonly present: Buffer | undefined;
  /** The edits to the data as the store sees it. */
  readonly edits: readonly Edit[];
  /** Finds the keys of that data in the new text. */
  readonly locate: Locate;
  /** Whether the new text loads as the old data with those edits, and as nothing more. */
  readonly exact: boolean;
}

/** Works out a file's new bytes from its present ones. */
export function revise(
  present: Buffer | undefined,
  format: Format,
  options: FileOptions,
  context: SaveContext,
): Revised {
  const edit = format.edit?.bind(format);
  if (!edit) throw refusal("Its format cannot be saved, as it has no edit function.");
  const { table } = context;
  const document = readDocument(present, format, options, { table, warn() {} });
  const { encoding, outdated, storedVersion } = document;
  const bom = present?.length ? encoding.bom : encoding.name.startsWith("utf-16");

  const changesFor = (edits: readonly Edit[]): readonly Edit[] => {
    const own = format.variables ? variableEdits(document.data, edits, options, table) : edits;
    return withMigration(document, own, settingsPath(format, options), options);
  };
  const render = (edits: readonly Edit[]): { text: string; bytes: Buffer } =>
    blaming(edits, { table, format, options }, (some) => {
      const text = edit(document.text, changesFor(some));
      return { text, bytes: encode(text, { ...encoding, bom }) };
    });
  const nest = (text: string): ReturnType<typeof nestVariables> =>
    nestVariables(format.parse(text, REREAD), lazyLocate(text, format), options, table);

  const nested = format.variables && nestVariables(document.data, document.locate, options, table);
  const { data, locate } = nested || document;
  const description: Storing = { locate };
  if (nested) {
    description.rehearse = (attempt) =>
      rehearse((edits) => (edits.length ? nest(render(edits).text) : nested).sheets, attempt);
  }
  const edits = context.editsFor(data, description);
  const exact = !nested || nested.sheets.length === 1;
  if (!changesFor(edits).length) return { present, bytes: undefined, edits, locate, exact };

  if (present && !encode(document.text, encoding).equals(present)) {
    throw refusal(`Writing it in ${encoding.name} would change other lines. Convert it to UTF-8.`);
  }
  const { text, bytes } = render(edits);
  const { maxBytes = DEFAULT_MAX_BYTES } = options;
  if (bytes.length > maxBytes) throw tooLarge(maxBytes);

  const after = nested ? nest(text).locate : lazyLocate(text, format);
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
