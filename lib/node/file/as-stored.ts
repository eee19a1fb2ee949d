import { type Format, REREAD } from "../../data/format.js";
import { isRecord, mapValues, own, stringify } from "../../data/plain.js";
import type { Storing } from "../../layers/storing.js";
import type { Definition } from "../../schema/definition.js";

/** Tells a save what a format does to data, so that it can refuse a value that would not load back. */
export function storedIn(format: Format): Storing {
  return {
    asStored(data, field, old) {
      if (format.text) return throughText(data, field, format.variables, old);
      if (data === old || !format.edit || !hasRareType(data)) return data;
      try {
        const text = format.edit("", [{ path: ["value"], value: data }]);
        return own(format.parse(text, REREAD), "value");
      } catch {
        // The edit of the file itself will fail too, and say why.
        return data;
      }
    },
  };
}

/** Whether data has a date or a `bigint`, which not every typed format keeps as one. */
function hasRareType(data: unknown): boolean {
  if (Array.isArray(data) || isRecord(data)) return Object.values(data).some(hasRareType);
  return data instanceof Date || typeof data === "bigint";
}

/** Data as it comes back from a format that keeps only text, where it takes the place of `old`. */
function throughText(
  data: unknown,
  field: Definition | undefined,
  flat: boolean | undefined,
  old: unknown,
): unknown {
  const { members, item, shape } = field?.kind ?? {};
  // Variables can give the keys of a table or map one by one, but not those of untyped data.
  if (isRecord(data) && (!flat || shape === "table" || shape === "map")) {
    return mapValues(data, (member, key) =>
      throughText(member, item ?? members?.[key], flat, own(old, key)),
    );
  }
  if (data == null) return data;
  if (!Array.isArray(data)) return isRecord(data) ? stringify(data) : String(data);
  // A list with a line for each item stays one, and so loses the types that JSON would keep.
  const listed = Array.isArray(old) && data.every((member) => typeof member !== "object");
  return listed ? data.map(String) : stringify(data);
}
