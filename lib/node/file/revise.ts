import { applyEdits, type Edit, editsBetween } from "../../data/edits.js";
import { equal, isRecord, valueAt } from "../../data/plain.js";
import type { SaveContext } from "../../load/source.js";
import { DEFAULT_MAX_BYTES, tooLarge } from "../../sources/document.js";
import { expandDocument } from "../../sources/expand.js";
import { declarationsIn } from "../../sources/list-paths.js";
import type { Expansion } from "../../sources/references.js";
import { encode } from "../disk/encode.js";
import { refusal } from "../disk/failure.js";
import type { Revision } from "../disk/rewrite.js";
import { type Document, readDocument, settingsPath } from "./document.js";
import { keepReferences } from "./keep-references.js";
import { type Loaded, loadFile } from "./load.js";
import type { FileOptions } from "./options.js";
import { variableEdits } from "./variable-edits.js";

/** What a save makes of a file. */
export interface Revised extends Revision {
  readonly present: Buffer | undefined;
}

/** Works out a file's new bytes from its present ones. */
export function revise(
  present: Buffer | undefined,
  { path, target }: Loaded,
  options: FileOptions,
  context: SaveContext,
): Revised {
  const { format } = target;
  const edit = format.edit?.bind(format);
  if (!edit) throw refusal("Its format cannot be saved, as it has no edit function.");
  const { table } = context;
  const { maxBytes = DEFAULT_MAX_BYTES } = options;
  const document = readDocument(present, format, options, { table, warn() {} });
  const { text, encoding, outdated, storedVersion } = document;
  const bom = present?.length ? encoding.bom : encoding.name.startsWith("utf-16");

  const expansion = expandDocument(document.data, text, format, options, table);

  const bytes = context.revise(present, {
    load(stored, loading) {
      const content = stored && { bytes: stored, modified: 0, stream: false };
      return loadFile(target, [path, content], options, loading).data;
    },
    edit(_, given) {
      const own = format.variables ? variableEdits(document.data, given, options, table) : given;
      const kept = keepReferences(own, document.data, expansion, !format.lines);
      const edits = withMigration(document, kept, settingsPath(format, options), options);
      if (format.lines && outdated) checkNoneMoved(edits, document, expansion);
      if (!edits.length) return present;
      if (present && !encode(text, encoding).equals(present)) {
        throw refusal(
          `Writing it in ${encoding.name} would change other lines. Convert it to UTF-8.`,
        );
      }
      const edited = encode(edit(text, edits, declarationsIn(table, options)), {
        ...encoding,
        bom,
      });
      if (edited.length > maxBytes) throw tooLarge(maxBytes);
      return edited;
    },
  });
  if (bytes === present) return { present, bytes: undefined };
  return { present, bytes, backup: outdated ? `v${storedVersion}` : undefined };
}

/** A line that a save writes has its `$` in single quotes, where it would no longer be filled in. */
function checkNoneMoved(edits: readonly Edit[], { data }: Document, expansion: Expansion): void {
  for (const { path, value } of edits) {
    const isPlain =
      !expansion.found?.has(JSON.stringify(path)) && equal(value, valueAt(expansion.data, path));
    if (isPlain || !equal(value, valueAt(data, path))) continue;
    throw refusal(
      `A migration gives ${path[0]} a reference, which a save cannot write. Write that line by hand.`,
    );
  }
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
