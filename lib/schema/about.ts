import type { Definition } from "./definition.js";
import { Reader, ShareOfDefault } from "./reader.js";
import type { Setting } from "./setting.js";
import { standalone } from "./spot.js";
import { type Style, write } from "./values.js";

/** A field on its own, or at its place in a table. */
type Subject = Pick<Setting, "field"> & Partial<Pick<Setting, "parent" | "secret">>;

/** What a setting is when no source gives it. */
export type Fallback =
  | { readonly kind: "data"; readonly data: unknown }
  /** `"unset"` is for an optional, and for what is required only once its optional table is given. */
  | { readonly kind: "required" | "unset" | "computed" | "secret" };

/** An input that code wrote, as the data that a file would hold. Paths stay relative. */
function dataOf(field: Definition, input: unknown, style: Style): unknown {
  const reader = new Reader({ defaults: new Map(), describing: true }, true);
  const value = reader.accept(field, standalone(input));
  return write(field, value, { ...style, memos: [reader.memo] });
}

/** A setting's default, for help and generated documents. No function is called for it. */
export function defaultOf({ field, parent, secret }: Subject, style: Style = {}): Fallback {
  const given = field.options.default;
  if (given === undefined || (given === null && field.kind.optional)) {
    const reader = new Reader({ defaults: new Map(), describing: true });
    reader.finish(field, undefined, standalone(undefined, "setting"));
    const missing = reader.findings?.list().some(({ code }) => code === "missing");
    let conditional = false;
    for (let outer = parent; outer; outer = outer.parent) {
      conditional ||= !!outer.field.kind.optional || outer.field.kind.name === "union";
    }
    return { kind: missing && !conditional ? "required" : "unset" };
  }
  if (secret || field.kind.secret) return { kind: "secret" };
  if (typeof given === "function" || given instanceof ShareOfDefault) return { kind: "computed" };
  const data = dataOf(field, given, style);
  return data === undefined ? { kind: "secret" } : { kind: "data", data };
}

/** A setting's examples as data. A secret's are left out. */
export function examplesOf({ field, secret }: Subject, style: Style = {}): unknown[] {
  const examples = secret ? [] : (field.options.examples ?? []);
  return examples
    .map((example) => dataOf(field, example, style))
    .filter((data) => data !== undefined);
}
