import { matchItems } from "../../data/match-items.js";
import { Meter } from "../../data/meter.js";
import { type Data, equal, isRecord } from "../../data/plain.js";
import { define } from "../define.js";
import {
  type Definition,
  definitionOf,
  type FieldChecker,
  REPORTED,
  Refusal,
} from "../definition.js";
import { expand, takesText } from "../embedded.js";
import { type Merged, type RawValue, reread, typedText, within } from "../raw-value.js";
import { revealed } from "../secret.js";
import type { Built, FieldOptions, Given, Infer, Input, Typed } from "../types.js";
import { reuse, same, write } from "../values.js";
import type { OldText } from "../write-options.js";

type Items = readonly (Merged | undefined)[];

/** The items of text such as `a, b`. A comma between braces, as in `*.{js,ts}`, is part of its item. */
export function splitList(text: string): string[] {
  const meter = new Meter();
  const starts = [0];
  const open: number[] = [];
  for (const { 0: mark, index } of text.matchAll(/[{},]/g)) {
    meter.step();
    if (mark === ",") starts.push(index + 1);
    else if (mark === "{") open.push(starts.length);
    else starts.length = open.pop() ?? starts.length;
  }
  meter.step(starts.length * 48);
  const items = starts.map((start, index) =>
    text.slice(start, (starts[index + 1] ?? text.length + 1) - 1).trim(),
  );
  return items.at(-1) ? items : items.slice(0, -1);
}

/** Whether text was meant as JSON or has quoted items, so that commas alone would misread it. */
export function isStructured(text: string): boolean {
  // Braces that more text follows at once are those of a pattern, such as `{src,lib}/**`.
  return /^\[(.*\]$|.*["']|[^\]]*$)|^\{(?![^{}"':=]*\}[^\s,])|(^|,)\s*["']/s.test(text.trim());
}

/** The raw value of a list's array, which may be given as text or as its only item. */
function arrayAt(at: RawValue, checker: FieldChecker): RawValue | Refusal | undefined {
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

/** The indexes of the items that a raw value sets one by one, if that is what it does. */
export function patchedIndexes({ raw, readOptions }: RawValue): number[] {
  const keys = readOptions.text && isRecord(raw) ? Object.keys(raw) : [];
  return keys.every((key) => /^(0|[1-9]\d*)$/.test(key)) ? keys.map(Number) : [];
}

/** Changes or adds single items, as `APP_HOSTS__0` does. */
function patch(
  item: Definition,
  at: RawValue,
  checker: FieldChecker,
  lower: Items,
): Items | typeof REPORTED {
  const items = [...lower];
  for (const key of Object.keys(at.raw as Data)) {
    const rawValue = within(at, key, key, (at.raw as Data)[key]);
    if (+key > items.length) {
      checker.reportInvalid(
        rawValue,
        `there is a gap before this item. The next index is ${items.length}`,
      );
      return REPORTED;
    }
    const below = items[+key];
    const merged = checker.read(item, rawValue, below);
    // Even an item that is replaced is still the lower source's item at this index.
    items[+key] = merged === below ? below : merged && { ...merged, below };
  }
  return items;
}

/** Checks the items of an array, but for those that the list holds already. */
function readItems(item: Definition, at: RawValue, checker: FieldChecker): Items {
  // The list is copied three times on its way.
  checker.step(at, (at.raw as unknown[]).length * 24);
  const present = checker.presentItems(item, at);
  const known = Array.isArray(present) ? [...present] : [];
  let anywhere: Set<unknown> | undefined;
  const isKnown = (raw: unknown, index: number): boolean => {
    if (index < known.length && raw === known[index]) return true;
    if (typeof raw !== "object" || !known.length || !Object.isFrozen(raw)) return false;
    anywhere ??= new Set(known);
    return anywhere.has(raw);
  };
  // Engines run the built-in loops slowly on frozen arrays, and a copy is not frozen.
  return [...(at.raw as unknown[])].map((raw, index) =>
    isKnown(raw, index)
      ? { at, data: raw, checked: true }
      : checker.read(item, within(at, `${index}`, `${index}`, raw)),
  );
}

/** The items' data as `a, b`, if the old list was written so and none of them would be misread. */
function joinItems(
  data: readonly unknown[],
  { text, borrowed, allText }: OldText,
): string | undefined {
  // Where there is only text, a lone value is a list with no need for a comma yet.
  const separator = /\s*,\s*(?=\S)/.exec(text)?.[0] ?? (allText && !borrowed && text && ",");
  if (!separator || isStructured(text) || data.some((item) => typeof item === "object")) return;
  const items = data.map(String);
  const joined = items.join(separator);
  return joined && !/["']/.test(joined) && !isStructured(joined) && equal(splitList(joined), items)
    ? joined
    : undefined;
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
      if (patchedIndexes(given).length) return patch(field, given, checker, below);
      const at = arrayAt(given, checker);
      if (!at || at instanceof Refusal) return at;
      return Array.isArray(at.raw)
        ? below.concat(readItems(field, at, checker))
        : [...below, checker.read(field, within(at, "0", undefined, at.raw))];
    },

    finish: (items: Items, at, checker) =>
      Object.freeze(items.map((item, index) => item && checker.finishPart(index, field, item, at))),

    write(items: readonly unknown[], style) {
      if (field.kind.secret && !style.reveal) return;
      return items.map((item) => write(field, item, style) ?? null);
    },

    spell: joinItems,
    structureOf: () => ({ form: "list", item: field }),

    reuse(present: readonly unknown[], given: readonly unknown[]) {
      const [previous, next] = [[...present], [...given]];
      const matching = { same: (a: unknown, b: unknown) => same(field, a, b), unwrap: revealed };
      const items = matchItems(previous, next, matching).map((place, index) =>
        place < 0 ? reuse(field, previous[index], next[index]) : previous[place],
      );
      const unchanged =
        items.length === previous.length &&
        items.every((value, index) => value === previous[index]);
      return unchanged ? present : Object.freeze(items);
    },

    schema: (of) => ({ type: "array", items: of(field) }),
  }));
}
