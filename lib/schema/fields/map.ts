import { type Data, own, put } from "../../data/plain.js";
import { HIDDEN } from "../../issues/wording.js";
import { hasFlatKeys, lowerKeysOf } from "../capitals.js";
import { define } from "../define.js";
import { definitionOf, Refusal } from "../definition.js";
import { recordAt } from "../embedded.js";
import { isUnset, removesKey } from "../no-value.js";
import { type Merged, within } from "../raw-value.js";
import type { Built, FieldOptions, Given, Infer, Input, Typed } from "../types.js";
import { reuseRecord, write } from "../values.js";

type Parts = ReadonlyMap<string, Merged>;
type MapOf<T> = { readonly [key: string]: T };

/** A record whose keys the user chooses. They are kept exactly, and merged across sources. */
export function map<Item extends Typed, Keys extends keyof FieldOptions = never>(
  item: Item,
  options?: Given<FieldOptions<MapOf<Infer<Item>>, MapOf<Input<Item>>>, Keys>,
): Built<MapOf<Infer<Item>>, MapOf<Input<Item>>, Keys> {
  const field = definitionOf(item, "The item of t.map");
  return define(options, () => ({
    name: `map of ${field.kind.name}`,
    expects: "a table of keys and values",
    shape: "map",
    merges: true,
    item: field,
    conceal: field.kind.conceal,

    read(given, checker, lower) {
      const at = recordAt(given, checker);
      if (!at || at instanceof Refusal) return at;
      const parts = new Map(lower?.data as Parts | undefined);
      const present = checker.presentItems(field, at);
      const meant = hasFlatKeys(given) ? lowerKeysOf(at.raw as Data, parts.keys()) : undefined;
      for (const spelling of Object.keys(at.raw as Data)) {
        const raw = (at.raw as Data)[spelling];
        const key = meant?.get(spelling) ?? spelling;
        if (raw !== undefined && raw === own(present, key)) {
          parts.set(key, { at, data: raw, checked: true });
          continue;
        }
        if (raw === undefined && !(field.kind.optional && at.readOptions.exact)) continue;
        // The keys of a secret map, such as tokens, are part of the secret.
        const rawValue = within(at, at.readOptions.conceal ? HIDDEN : key, spelling, raw);
        if (removesKey(field, rawValue, checker, parts.has(key))) {
          parts.delete(key);
          continue;
        }
        if (isUnset(field, rawValue, checker)) continue;
        const part = checker.read(field, rawValue, parts.get(key));
        if (part) parts.set(key, part);
      }
      return parts;
    },

    finish(parts: Parts, at, checker) {
      const record: Data = {};
      for (const [key, part] of parts) put(record, key, checker.finishPart(key, field, part, at));
      return Object.freeze(record);
    },

    write(record: Data, style, existing) {
      const data: Data = {};
      for (const [key, value] of Object.entries(record)) {
        const item = value === undefined ? null : write(field, value, style, own(existing, key));
        if (item !== undefined) put<unknown>(data, key, item);
      }
      return data;
    },

    structureOf: () => ({ form: "map", item: field }),
    reuse: (previous: Data, next: Data) => reuseRecord(previous, next, () => field),
    schema: (of) => ({ type: "object", additionalProperties: of(field) }),
  }));
}
