import { applyEdits, editsBetween } from "../../data/edits.js";
import { pairUp, placesFor } from "../../data/pairing.js";
import { type Data, isRecord, own } from "../../data/plain.js";
import type { Checker } from "../checker.js";
import { type Definition, define, definitionOf, REPORTED, Refusal } from "../definition.js";
import { expand, takesText } from "../embedded.js";
import { type Merged, type RawValue, reread, typedText, within } from "../raw-value.js";
import type { Built, FieldOptions, Given, Infer, Input, Typed } from "../types.js";
import { reuse, same, type WriteOptions, write } from "../values.js";

type Items = readonly (Merged | undefined)[];

/** The items of text such as `a, b`. */
export function splitList(text: string): string[] {
  const items = text.split(",").map((item) => item.trim());
  return items.at(-1) ? items : items.slice(0, -1);
}

/** Whether text was meant as JSON or has quoted items, so that commas alone would misread it. */
export function isStructured(text: string): boolean {
  return /^\[(.*\]$|.*["']|[^\]]*$)|^\{|(^|,)\s*["']/s.test(text.trim());
}

/** The raw value of a list's array, which may be given as text or as its only item. */
function arrayAt(at: RawValue, checker: Checker): RawValue | Refusal | undefined {
  const { raw, readOptions } = at;
  if (Array.isArray(raw)) return at;
  if (!takesText(at)) {
    if (raw === null) return typedText(at) === "" ? reread(at, []) : undefined;
    return readOptions.coerce ? at : undefined;
  }
  const text = at.raw.trim();
  const expanded = expand(at, /^["{]/.test(text) ? `[${text}]` : text, checker);
  if (Array.isArray(expanded?.raw)) return expanded;
  if (isStructured(text)) {
    return new Refusal('With brackets or quotes, write it as JSON: ["a", "b"].');
  }
  return reread(at, splitList(text), { text: true });
}

/** Changes or adds single items, as `APP_HOSTS__0` does. */
function patch(
  item: Definition,
  at: RawValue,
  checker: Checker,
  lower: Items,
): Items | typeof REPORTED {
  const items = [...lower];
  for (const [key, raw] of Object.entries(at.raw as Data)) {
    const rawValue = within(at, key, key, raw);
    if (+key > items.length) {
      checker.reportInvalid(
        rawValue,
        `there is a gap before this item. The next index is ${items.length}`,
      );
      return REPORTED;
    }
    items[+key] = checker.read(item, rawValue, items[+key]);
  }
  return items;
}

/** Writes items so that what has not changed keeps its spelling, and its defaults stay unwritten. */
function writeItems(
  item: Definition,
  items: readonly unknown[],
  style: WriteOptions,
  existing: unknown,
): unknown[] {
  const raws = Array.isArray(existing) ? existing : [];
  const old = raws.map((raw) => style.reads?.(item, raw));
  const isSame = (a: unknown, b: unknown): boolean => b !== undefined && same(item, a, b);
  return pairUp(old, items, isSame).map((place, index) => {
    const raw = raws[place];
    if (isSame(old[place], items[index])) return raw;
    const data = write(item, items[index], style, raw ?? raws[0]) ?? null;
    if (!isRecord(raw)) return data;
    const edits = editsBetween(write(item, old[place], style, raw), data);
    // A map that was left to its default has to be written whole, or it would lose the other keys.
    const wholes = edits.map(({ path: [key = ""] }) => ({ path: [key], value: own(data, key) }));
    const patched = [edits, wholes].map((some) => applyEdits(raw, some));
    return patched.find((each) => isSame(style.reads?.(item, each), items[index])) ?? data;
  });
}

/** A list. From text it is `a, b` or a JSON array, and a lone value is a list of one. */
export function list<Item extends Typed, Keys extends keyof FieldOptions = never>(
  item: Item,
  options?: Given<FieldOptions<readonly Infer<Item>[], readonly Input<Item>[]>, Keys>,
): Built<readonly Infer<Item>[], readonly Input<Item>[], Keys> {
  const field = definitionOf(item, "The item of t.list");
  return define(options, () => ({
    name: `list of ${field.kind.name}`,
    expects: "a list",
    shape: "list",
    item: field,
    conceal: field.kind.conceal,

    read(given, checker, lower) {
      const below = (lower?.data ?? []) as Items;
      const keys = given.readOptions.text && isRecord(given.raw) ? Object.keys(given.raw) : [];
      if (keys.length && keys.every((key) => /^(0|[1-9]\d*)$/.test(key))) {
        return patch(field, given, checker, below);
      }
      const at = arrayAt(given, checker);
      if (!at || at instanceof Refusal) return at;
      const rawValues = Array.isArray(at.raw)
        ? Array.from(at.raw, (raw, index) => within(at, `${index}`, `${index}`, raw))
        : [within(at, "0", undefined, at.raw)];
      return [...below, ...rawValues.map((rawValue) => checker.read(field, rawValue))];
    },

    finish: (items: Items, at, checker) =>
      Object.freeze(items.map((part) => part && checker.finish(field, part, at))),

    write: (items: readonly unknown[], style, existing) =>
      field.kind.secret && !style.reveal ? undefined : writeItems(field, items, style, existing),

    reuse(previous: readonly unknown[], next: readonly unknown[]) {
      const items = next.map((value, index) => {
        const places = typeof value === "object" ? placesFor(previous, next, index) : [];
        const moved = places.find((place) => same(field, previous[place], value));
        return moved === undefined ? reuse(field, previous[index], value) : previous[moved];
      });
      const unchanged =
        items.length === previous.length &&
        items.every((value, index) => value === previous[index]);
      return unchanged ? previous : Object.freeze(items);
    },

    schema: (of) => ({ type: "array", items: of(field) }),
  }));
}
