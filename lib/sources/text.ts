import type { Format } from "../data/format.js";
import { DeclarationError } from "../issues/config-error.js";
import type { Source } from "../load/source.js";
import { checkFormat, checkTextOptions, loadDocument, type TextOptions } from "./document.js";

/** A document in memory, read as a file of that format would be. */
export function text(content: string, format: Format, options: TextOptions = {}): Source {
  if (typeof content !== "string")
    throw new DeclarationError("text() takes the document as a string.");
  checkFormat(format);
  checkTextOptions(options);
  const named = { ...options, name: options.name ?? "text" };
  return { ...named, load: (context) => loadDocument(content, format, named, context) };
}
