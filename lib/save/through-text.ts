import { isRecord, mapValues, own, stringify } from "../data/plain.js";
import type { Definition } from "../schema/definition.js";

/** Data as it comes back from a format that keeps only text, where it takes the place of `old`. */
export function throughText(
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
