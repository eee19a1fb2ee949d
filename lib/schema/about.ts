import { equal } from "../data/plain.js";
import { Checker } from "./checker.js";
import { Deferred } from "./deferred.js";
import type { Definition } from "./definition.js";
import { fieldAt, isParsed, partsOf, unparsed } from "./parts.js";
import { CODE, standalone } from "./raw-value.js";
import type { Setting } from "./setting.js";
import { write } from "./values.js";
import type { WriteOptions } from "./write-options.js";

/** A field on its own, or at its place in a table. */
type Subject = Pick<Setting, "field"> & Partial<Pick<Setting, "parent" | "secret">>;

/** What a setting is when no source gives it. */
export type Fallback =
  | { readonly kind: "data"; readonly data: unknown }
  /** `"unset"` is for an optional, and for what is required only once its optional table is given. */
  | { readonly kind: "required" | "unset" | "computed" | "secret" };

/** Whether all of a value can be written as data. A custom value with no `format` cannot. */
function hasData(field: Definition, value: unknown): boolean {
  if (isParsed(field)) return value === undefined || !!unparsed(field, value, []);
  const parts = partsOf(field, value);
  return (
    !parts ||
    Object.entries(parts.values).every(([key, part]) => hasData(fieldAt(parts, key), part))
  );
}

/** An input that code wrote, as the data that a file would hold, if any. Paths stay relative. */
function asData(field: Definition, input: unknown, style: WriteOptions): Fallback {
  const checker = Checker.lenient({ defaults: new Map(), describing: true });
  const value = checker.accept(field, standalone(input));
  const [data, revealed] = [false, true].map((reveal) =>
    write(field, value, { ...style, reveal, knownInputs: [checker.inputs] }),
  );
  if (field.kind.conceal && (data === undefined || !equal(data, revealed))) {
    return { kind: "secret" };
  }
  const inFile = { ...CODE, exact: false, input: false, byName: style.byName };
  checker.read(field, standalone(data, undefined, inFile));
  const refused = data === undefined || !hasData(field, value) || checker.findings?.list().length;
  return refused ? { kind: "computed" } : { kind: "data", data };
}

/** A setting's default, for help and generated documents. No function is called for it. */
export function defaultOf({ field, parent, secret }: Subject, style: WriteOptions = {}): Fallback {
  const given = field.options.default;
  if (given === undefined || (given === null && field.kind.optional)) {
    const checker = new Checker({ defaults: new Map(), describing: true });
    checker.finish(field, undefined, standalone(undefined, "setting"));
    const missing = checker.findings?.list().some(({ code }) => code === "missing");
    let conditional = false;
    for (let outer = parent; outer; outer = outer.parent) {
      const { optional, alternatives, name } = outer.field.kind;
      conditional ||= !!(optional || alternatives) || name === "union";
    }
    return { kind: missing && !conditional ? "required" : "unset" };
  }
  if (secret || field.kind.secret) return { kind: "secret" };
  if (typeof given === "function" || given instanceof Deferred) return { kind: "computed" };
  return asData(field, given, style);
}

/** A setting's examples as data. A secret's are left out. */
export function examplesOf({ field, secret }: Subject, style: WriteOptions = {}): unknown[] {
  const examples = secret ? [] : (field.options.examples ?? []);
  return examples
    .map((example) => asData(field, example, style))
    .flatMap((example) => (example.kind === "data" ? [example.data] : []));
}

/** Whether to list a setting's own flag and variable. For a mere table, people look for its members'. */
export function isNamedItself({ members, field }: Setting): boolean {
  return !members || !!field.kind.alternatives;
}
