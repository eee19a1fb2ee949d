import type { Locate } from "../../data/format.js";
import type { Data } from "../../data/plain.js";
import type { Description, Sheet } from "../../load/source.js";
import type { Setting } from "../../schema/setting.js";
import { readVariables } from "../../sources/variables.js";
import type { FileOptions } from "./options.js";

/**
 * The variables of a dotenv file as the store sees them. There are several `sheets` if one gives a
 * whole table, list or map and others give its parts; `data` and `locate` are those of the last.
 */
export function nestVariables(
  variables: unknown,
  flat: Locate,
  options: FileOptions,
  table: Setting,
): { data: unknown; locate: Locate; sheets: readonly Sheet[] } {
  const below: Sheet[] = [];
  let description: Description = {};
  const data = readVariables(
    variables as Data,
    { ...options, prefix: options.prefix ?? "", locate: flat },
    {
      table,
      describe(given) {
        description = given;
      },
      underlay: (data, description = {}) => void below.push({ data, description }),
      report() {},
      warn() {},
    },
  );
  return { data, locate: description.locate ?? flat, sheets: [...below, { data, description }] };
}
