import { applyEdits } from "../data/edits.js";
import { type Data, mapValues, own } from "../data/plain.js";
import { checkOptions } from "../issues/options.js";
import { type Checker, ShareOfDefault } from "./checker.js";
import { Definition, type Kind, type Members, Refusal } from "./definition.js";
import { recordAt } from "./embedded.js";
import { KeyIndex } from "./keys.js";
import { checkDefaults, checkFields, checkTableDefault } from "./mistakes.js";
import { FIELD_OPTIONS } from "./options.js";
import { type Merged, type RawValue, reread, within } from "./raw-value.js";
import type { FieldOptions, TableOf, TableOptions, Typed } from "./types.js";
import { keysFor, reuseRecord, write } from "./values.js";

/** The parts of a table's members, by position. */
export type MergedMembers = readonly (Merged | undefined)[];

/** The same as `Typed`. The compiler prints the advice when it refuses a member. */
interface Member<_Advice> extends Typed {}

type Declared = {
  readonly [
    name: string
  ]: Member<"a field such as t.string(), or table({ ... }) around a nested object">;
};

/**
 * Groups fields and other tables. Throws a `TypeError` for a mistake in the declaration.
 *
 * @example
 * const App = table({ port: t.port({ default: 8080 }), db: table({ host: t.string() }) });
 */
export function table<F extends Declared, Defaulted extends keyof F = never>(
  fields: F,
  options?: TableOptions<F, Defaulted>,
): TableOf<F, Defaulted> {
  checkFields(fields);
  return defineTable({ ...fields } as never, options as FieldOptions) as never;
}

/** A table hands its defaults and other options down to its members, which do the work. */
function defineTable(fields: Members, given: FieldOptions = {}): Definition {
  checkOptions(given, FIELD_OPTIONS);
  const { default: defaults, ...options } = given;
  const defaulted = defaults == null ? fields : withDefaults(fields, defaults);
  const hasOptions = Object.keys(options).length > 0;
  const members = hasOptions ? mapValues(defaulted, (field) => inherit(field, options)) : defaulted;
  checkDefaults(members);
  return new Definition(tableKind(members), options, (changed) => defineTable(defaulted, changed));
}

function withDefaults(fields: Members, defaults: unknown): Members {
  const deferred = typeof defaults === "function" || defaults instanceof ShareOfDefault;
  if (!deferred) checkTableDefault(fields, defaults);
  const kind = deferred && tableKind(fields);
  return mapValues(fields, (field, name) => {
    const share = kind
      ? new ShareOfDefault(defaults, name, field.options.default, kind)
      : own(defaults, name);
    return share === undefined ? field : field.with({ default: share });
  });
}

function inherit(field: Definition, { env, flag, file, onChange }: FieldOptions): Definition {
  const inherited = {
    ...(env === false && { env }),
    ...(flag === false && { flag }),
    ...(file === false && { file }),
    ...(onChange !== undefined && field.options.onChange === undefined && { onChange }),
  };
  return Object.keys(inherited).length ? field.with(inherited) : field;
}

function tableKind(members: Members): Kind {
  const entries = Object.entries(members);
  const keys = new KeyIndex(members);
  return {
    name: "table",
    expects: "a table",
    shape: "table",
    merges: true,
    fillsItself: true,
    members,
    keys,
    conceal: Object.values(members).find((field) => field.kind.conceal)?.kind.conceal,

    read(given, checker, lower) {
      const at = recordAt(given, checker);
      if (!at || at instanceof Refusal) return at;
      const rawValues = keys.match(at, checker);
      return entries.map(([name, field], position) => {
        const below = (lower?.data as MergedMembers | undefined)?.[position];
        const rawValue =
          rawValues[position] ?? (at.readOptions.draft ? within(at, name) : undefined);
        if (!rawValue) return below;
        if (rawValue.raw !== undefined) return checker.read(field, rawValue, below);
        return field.kind.optional ? checker.read(field, reread(rawValue, null)) : below;
      });
    },

    finish(parts: MergedMembers | undefined, at: RawValue, checker: Checker) {
      const value: Data = {};
      entries.forEach(([name, field], position) => {
        value[name] = checker.finishPart(name, field, parts?.[position], within(at, name));
      });
      return Object.freeze(value);
    },

    write(value: Data, style, existing) {
      const edits = entries.map(([name, field]) => {
        const path = keysFor(name, field, style, existing);
        return { path, value: write(field, value[name], style, path.reduce(own, existing)) };
      });
      return applyEdits({}, edits);
    },

    structureOf: () => ({ form: "table", members }),
    reuse: (previous: Data, next: Data) => reuseRecord(previous, next, (name) => members[name]),
  };
}
