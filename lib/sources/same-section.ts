import { REREAD } from "../data/format.js";
import { strictJson } from "../data/json/strict-json.js";
import { valueAt } from "../data/plain.js";
import { lazyLocate } from "./document.js";

/**
 * Whether two JSON documents have the same section. An API such as Vault's wraps its data in a
 * reply that differs each time, which is no reason to reload.
 */
export function sameSection(a: string, b: string, section: readonly string[]): boolean {
  try {
    return section.length > 0 && sectionText(a, section) === sectionText(b, section);
  } catch {
    // The load says what is wrong with it.
    return false;
  }
}

/** The section as JSON, with its numbers as they are typed. The whole text if it has none. */
function sectionText(text: string, section: readonly string[]): string {
  const locate = lazyLocate(text, strictJson);
  const show = (value: unknown, path: readonly string[]): string => {
    if (typeof value === "number" || typeof value === "bigint")
      return locate(path)?.text ?? `${value}`;
    if (typeof value !== "object" || !value) return JSON.stringify(value);
    const parts = Object.entries(value).map(
      ([key, part]) => `${JSON.stringify(key)}:${show(part, [...path, key])}`,
    );
    return Array.isArray(value) ? `[${parts}]` : `{${parts}}`;
  };
  const data = valueAt(strictJson.parse(text, REREAD), section);
  return data === undefined ? text : show(data, section);
}
