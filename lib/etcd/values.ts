import { strictJson } from "../data/json/strict-json.js";
import { cannotSave } from "../formats/editing/editor.js";
import { storable } from "../formats/editing/values.js";
import { writeJson } from "../formats/json/write.js";
import { asText } from "../formats/lines/values.js";
import type { Setting } from "../schema/setting.js";

/** Whether text is JSON, or starts as if it were meant to be. */
function isJson(text: string): boolean {
  return /^\s*([[{"]|(true|false|null|-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?)\s*$)/.test(text);
}

/**
 * The raw data for a key's text. It stays text, for the field to read, unless the field has no type
 * to go by. Throws if that takes JSON that is not valid.
 */
export function decodeValue(entry: Setting, text: string): unknown {
  return entry.shape === "any" && isJson(text) ? strictJson.parse(text) : text;
}

/** The text that reads back as the raw data. Throws if there is none. */
export function encodeValue(entry: Setting, raw: unknown): string {
  const value = storable(raw, false, 0);
  if (entry.shape === "any" && (typeof value !== "string" || isJson(value)))
    return writeJson(value);
  if (value !== null) return asText(value, "etcd");
  if (entry.shape === "string" || entry.field.kind.choices?.includes("null")) {
    cannotSave('It cannot be cleared in etcd, where null is the text "null". Use unset instead.');
  }
  return "null";
}
