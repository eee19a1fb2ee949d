import type { Format } from "../data/format.js";
import { DeclarationError } from "../issues/config-error.js";
import type { Source } from "../load/source.js";
import { checkFormat, checkTextOptions, loadDocument } from "./document.js";
import { expandDocument } from "./expand.js";
import {
  checkLocalOptions,
  LOCAL_OPTIONS,
  type LocalTextOptions,
  shownOptions,
} from "./local-options.js";
import { locateReferences } from "./references.js";
import { followingSecretFiles } from "./secret-watch.js";

/** A document in memory, read as a file of that format would be. */
export function text(content: string, format: Format, options: LocalTextOptions = {}): Source {
  if (typeof content !== "string")
    throw new DeclarationError("text() takes the document as a string.");
  checkFormat(format);
  checkTextOptions(options, LOCAL_OPTIONS);
  checkLocalOptions(options, format);
  const named = { ...options, name: options.name ?? "text" };
  return followingSecretFiles({
    ...shownOptions(named),
    load: (context) =>
      loadDocument(content, format, named, context, ({ data, locate }, body) => {
        const expansion = expandDocument(data, body, format, named, context.table);
        context.describe({ references: expansion.references });
        return { data: expansion.data, locate: locateReferences(locate, expansion) };
      }),
  });
}
