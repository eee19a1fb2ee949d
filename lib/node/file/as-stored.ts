import { type Format, REREAD } from "../../data/format.js";
import { isRecord, own } from "../../data/plain.js";

/** Whether data has a date or a `bigint`, which not every typed format keeps as one. */
function hasRareType(data: unknown): boolean {
  if (Array.isArray(data) || isRecord(data)) return Object.values(data).some(hasRareType);
  return data instanceof Date || typeof data === "bigint";
}

/** Data as it would load back from a typed format. */
export function asStored(data: unknown, format: Format): unknown {
  if (!format.edit || !hasRareType(data)) return data;
  try {
    const text = format.edit("", [{ path: ["value"], value: data }]);
    return own(format.parse(text, REREAD), "value");
  } catch {
    // The edit of the file itself will fail too, and say why.
    return data;
  }
}
