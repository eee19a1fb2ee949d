import type { Format } from "../data/format.js";
import { Meter } from "../data/meter.js";
import { isRecord, mapValues, own } from "../data/plain.js";
import { ConfigError } from "../issues/config-error.js";
import type { Setting } from "../schema/setting.js";
import { DEFAULT_MAX_BYTES } from "./document.js";
import { type Expanded, expandText, type LookUp } from "./expand-text.js";
import type { LocalTextOptions } from "./local-options.js";
import { type Expansion, referencesIn } from "./references.js";
import { VariableNames } from "./variable-names.js";

const bytesOf = (text: string): number => new TextEncoder().encode(text).length;

/** Fills in the references in a document's data. One that fails counts only if a field reads it. */
export function expandDocument(
  data: unknown,
  text: string,
  format: Format,
  { expand, maxBytes = DEFAULT_MAX_BYTES, prefix = "" }: LocalTextOptions,
  table: Setting,
): Expansion {
  if (!expand) return { data };
  const vars = own(expand, "vars") ?? globalThis.process?.env;
  const lines = new Map<string, Expanded & { readonly typed: string }>();
  let size = bytesOf(text);
  const lookUp: LookUp = (name, length) => {
    const value = own(vars, name);
    const found = value == null ? lines.get(name) : { text: String(value), external: true };
    size += bytesOf(found?.text ?? "") - length;
    if (size <= maxBytes) return found;
    const message = `With its references filled in, the document is larger than ${maxBytes} bytes. If that is intended, raise maxBytes on its source.`;
    throw new ConfigError([{ code: "limit", message }]);
  };
  const meter = new Meter();
  const literals = new Set<string>();
  for (const { name, value, literal } of format.lines?.(text) ?? []) {
    meter.step();
    lines.set(name, { ...(literal ? { text: value } : expandText(value, lookUp)), typed: value });
    if (literal) literals.add(value);
  }

  const names = format.variables && new VariableNames(table, prefix);
  const found = new Map<string, Expanded>();
  const visit = (value: unknown, keys: string[]): unknown => {
    meter.step(Array.isArray(value) ? value.length * 8 : 0);
    if (Array.isArray(value)) return value.map((item, index) => visit(item, [...keys, `${index}`]));
    if (isRecord(value)) return mapValues(value, (item, key) => visit(item, [...keys, key]));
    if (typeof value !== "string" || !value.includes("$")) return value;
    const [name = ""] = keys;
    const line = lines.get(name);
    // A migration may have moved or changed what a line has.
    if (line?.typed !== value && literals.has(value)) return value;
    const expanded = line?.typed === value ? line : expandText(value, lookUp);
    // A _FILE variable holds a path, which must not pass for the secret itself.
    const external = !!expanded.external && (!names || !!names.find(name));
    if (expanded.refers || expanded.fault !== undefined) {
      found.set(JSON.stringify(keys), { ...expanded, external });
    }
    return expanded.text;
  };
  return { data: visit(data, []), found, references: referencesIn(found, !!names) };
}
