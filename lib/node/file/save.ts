import type { SaveContext } from "../../load/source.js";
import { DEFAULT_MAX_BYTES } from "../../sources/document.js";
import { failure } from "../disk/failure.js";
import { sameBytes } from "../disk/read.js";
import { rewriteFile } from "../disk/rewrite.js";
import type { Tracker } from "../disk/tracker.js";
import type { Loaded } from "./load.js";
import type { FileOptions } from "./options.js";
import { type Revised, revise } from "./revise.js";
import { subjectOf } from "./subject.js";

/** Saves to a file as it is now on disk, and brings what the store knows of it up to date. */
export async function saveFile(
  loaded: Loaded,
  tracker: Tracker,
  options: FileOptions,
  context: SaveContext,
): Promise<void> {
  const { path, target } = loaded;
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

  const { present, bytes = present } = revised;
  const inStep = sameBytes(present, loaded.bytes);
  if (inStep) loaded.bytes = bytes;

  const content = bytes && { bytes, modified: Date.now(), stream: false };
  tracker.saved(subjectOf(target, options), new Map(content && [[path, content]]), !inStep);
}
