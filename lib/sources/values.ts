import { checkSourceOptions, DOCUMENT_OPTIONS } from "../load/options.js";
import type { DocumentOptions, Source } from "../load/source.js";

/**
 * Input values, as they are written in code. `undefined` sets nothing, so a flag parser's result
 * can go straight in.
 */
export function values(data: object, options: DocumentOptions = {}): Source {
  checkSourceOptions(options, DOCUMENT_OPTIONS);
  return {
    ...options,
    name: options.name ?? "values",
    input: true,
    byName: true,
    load: () => data,
  };
}
