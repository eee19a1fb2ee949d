import { applyEdits } from "../data/edits.js";
import { type Data, mapValues, own } from "../data/plain.js";
import { checkOptions, type OptionRules } from "../issues/options.js";
import { Deferred, defer, type Fallback } from "./deferred.js";
import { Definition, type FieldChecker, type Kind, type Members, Refusal } from "./definition.js";
import { recordAt } from "./embedded.js";
import { KeyIndex, withoutRivals } from "./keys.js";
import { checkDefaults, checkFallback, checkFields, checkTableDefault } from "./mistakes.js";
import { FIELD_OPTIONS } from "./options.js";
import { type Merged, type RawValue, reread, within } from "./raw-value.js";
import type { FieldOptions, FirstStep, PathsIn, TableOf, TableOptions, Typed } from "./types.js";
import { keysFor, reuseRecord, write } from "./values.js";

/** The merged values of a table's members, by position. */
export type MergedMembers = readonly (Merged | undefined)[];

const TABLE_OPTIONS: OptionRules = { fallbacks: ["an object"] };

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
export function table<
  F extends Declared,
  Defaulted extends keyof F = never,
  FallsBack extends PathsIn<F> = never,
>(
  fields: F,
  options?: TableOptions<F, Defaulted, FallsBack>,
): TableOf<F, Defaulted | FirstStep<FallsBack>> {
  checkFields(fields);
  return defineTable({ ...fields } as never, options as FieldOptions) as never;
}

/** A table hands its defaults and other options down to its members, which do the work. */
function defineTable(fields: Members, given: FieldOptions & { fallbacks?: Data } = {}): Definition {
  checkOptions(given, FIELD_OPTIONS, TABLE_OPTIONS);
  const { default: defaults, fallbacks = {}, ...options } = given;
  let defaulted = defaults == null ? fields : withDefaults(fields, defaults);
  for (const [path, compute] of Object.entries(fallbacks)) {
    checkFallback(fields, path, compute);
    const names = path.split(".");
    const fallback = { compute: compute as Fallback["compute"], depth: names.length };
    defaulted = { ...defaulted, ...withFallback(defaulted, names, fallback) };
  }
  const hasOptions = Object.keys(options).length > 0;
  const members = hasOptions ? mapValues(defaulted, (field) => inherit(field, options)) : defaulted;
  checkDefaults(members);
  return new Definition(tableKind(members), options, (changed) => defineTable(defaulted, changed));
}

function withDefaults(fields: Members, defaults: unknown): Members {
  const deferred = typeof defaults === "function" || defaults instanceof Deferred;
  if (!deferred) checkTableDefault(fields, defaults);
  const kind = deferred && tableKind(fields);
  return mapValues(fields, (field, name) => {
    const share = kind
      ? defer(field.options.default, { whole: defaults, name, kind })
      : own(defaults, name);
    return share === undefined ? field : field.with({ default: share });
  });
}

/** The member on the way to a field, with the fallback laid over that field's default. */
function withFallback(
  members: Members,
  [name = "", ...rest]: readonly string[],
  fallback: Omit<Fallback, "otherwise">,
): Members {
  const field = members[name] as Definition;
  if (!rest.length)
    return { [name]: field.with({ default: defer(field.options.default, fallback) }) };
  const inner = field.kind.members as Members;
  return {
    [name]: defineTable({ ...inner, ...withFallback(inner, rest, fallback) }, field.options),
  };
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

    finish(parts: MergedMembers | undefined, at: RawValue, checker: FieldChecker) {
      const value: Data = {};
      entries.forEach(([name, field], position) => {
        value[name] = checker.finishPart(name, field, parts?.[position], within(at, name));
      });
      return Object.freeze(value);
    },

    write(value: Data, style, existing) {
      const edits = entries.map(([name, field]) => {
        const path = keysFor(
          name,
          field,
          style,
          style.byName ? existing : withoutRivals(existing, members, name),
        );
        return { path, value: write(field, value[name], style, path.reduce(own, existing)) };
      });
      return applyEdits({}, edits);
    },

    structureOf: () => ({ form: "table", members }),
    reuse: (previous: Data, next: Data) => reuseRecord(previous, next, (name) => members[name]),
  };
}
