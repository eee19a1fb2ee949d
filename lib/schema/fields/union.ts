import { applyEdits } from "../../data/edits.js";
import { type Data, isRecord, mapValues, own } from "../../data/plain.js";
import { DeclarationError } from "../../issues/config-error.js";
import { canonical } from "../../issues/suggest.js";
import { define } from "../define.js";
import {
  type Definition,
  definitionOf,
  type FieldChecker,
  REPORTED,
  Refusal,
  type Structure,
} from "../definition.js";
import { recordAt } from "../embedded.js";
import { type Merged, pathOf, type RawValue, reread, within } from "../raw-value.js";
import type { Built, FieldOptions, Flat, Given, Infer, Input, Table } from "../types.js";
import { keysFor, reuseRecord, write } from "../values.js";
import { enumeration } from "./enum.js";
import { membersOf } from "./shared-members.js";

type Variants = { readonly [tag: string]: Table };

type UnionValue<Tag extends string, V extends Variants> = {
  [K in keyof V & string]: Flat<{ readonly [_ in Tag]: K } & Infer<V[K]>>;
}[keyof V & string];

type UnionInput<Tag extends string, V extends Variants> = {
  [K in keyof V & string]: Flat<{ readonly [_ in Tag]: K } & Input<V[K]>>;
}[keyof V & string];

/**
 * A union's merged value. Data cannot be checked until some source gives the tag, so it is kept.
 */
type Chosen =
  | {
      readonly tag: string;
      readonly tagged: Merged;
      readonly part: Merged;
      readonly waiting?: undefined;
    }
  | {
      readonly tag?: undefined;
      readonly tagged?: undefined;
      readonly waiting: readonly RawValue[];
    };

/**
 * One of several tables, told apart by a tag. A source with the same tag, or none, merges with
 * those below it; one with another tag replaces them.
 *
 * @example
 * t.union("kind", { disk: table({ dir: t.path() }), s3: table({ bucket: t.string() }) })
 */
export function union<
  Tag extends string,
  V extends Variants,
  Keys extends keyof FieldOptions = never,
>(
  tagName: Tag,
  variants: V,
  options?: Given<FieldOptions<UnionValue<Tag, V>, UnionInput<NoInfer<Tag>, NoInfer<V>>>, Keys>,
): Built<UnionValue<Tag, V>, UnionInput<Tag, V>, Keys> {
  if (typeof tagName !== "string" || !isRecord(variants)) {
    throw new DeclarationError(
      't.union takes the name of its tag and the tables: "kind", { a: … }.',
    );
  }
  const isTagKey = (key: string): boolean => canonical(key) === canonical(tagName);
  const declared = mapValues(variants, (variant, tag) => {
    const field = definitionOf(variant, `The variant ${tag}`);
    if (field.kind.keys && !Object.keys(field.kind.members ?? {}).some(isTagKey)) return field;
    throw new DeclarationError(
      `The variant ${tag} must be a table with no field named ${tagName}.`,
    );
  });

  return define(options, ({ env, flag, default: defaults }) => {
    const closed = { ...(env === false && { env }), ...(flag === false && { flag }) };
    const tagField = definitionOf(enumeration(Object.keys(declared), closed), "The tag");
    const tables = mapValues(declared, (variant) => variant.with(closed));
    const tableFor = (tag: unknown): Definition => tables[tag as string] as Definition;
    const all = Object.values(tables);

    const members = membersOf(all);
    const structures = mapValues(
      tables,
      ({ kind }): Structure => ({
        form: "table",
        tag: tagName,
        members: { [tagName]: tagField, ...kind.members },
      }),
    );

    /** The environment is shared, so a variable of another variant is no reason not to start. */
    function withoutIdle(at: RawValue, tag: string, checker: FieldChecker): RawValue {
      if (at.readOptions.channel !== "env") return at;
      const idle = Object.keys(at.raw as Data).filter(
        (name) => own(members, name) && !own(tableFor(tag).kind.members, name),
      );
      for (const name of idle) {
        // An exact name, such as AWS_REGION, may well be set for another program.
        if (members[name]?.options.env || at.readOptions.unknownKeys === "ignore") continue;
        const rawValue = within(at, name, name);
        const chosen = at.readOptions.conceal
          ? `with this ${tagName}`
          : `while ${tagName} is "${tag}"`;
        checker.note("unknown", rawValue, `${pathOf(rawValue)} is not used ${chosen}.`, true);
      }
      const removals = idle.map((name) => ({ path: [name], value: undefined }));
      return reread(at, applyEdits(at.raw, removals));
    }

    return {
      name: "union",
      expects: `a table whose ${tagName} is ${tagField.kind.expects}`,
      shape: "table",
      merges: true,
      members: { [tagName]: tagField, ...members },
      variants: all,
      conceal: all.find((variant) => variant.kind.conceal)?.kind.conceal,

      read(given, checker, lower, self): Chosen | Refusal | typeof REPORTED | undefined {
        const whole = recordAt(given, checker);
        if (!whole || whole instanceof Refusal) return whole;
        const tagKey = Object.keys(whole.raw as Data).find(isTagKey) ?? tagName;
        const rawTag = own(whole.raw, tagKey);
        const at = reread(whole, applyEdits(whole.raw, [{ path: [tagKey], value: undefined }]));

        let below = lower?.data as Chosen | undefined;
        if (rawTag === undefined && !below && !at.readOptions.exact) {
          below = checker.readDefault(self, given)?.data as Chosen | undefined;
        }
        const tagged =
          rawTag === undefined
            ? below?.tagged
            : checker.read(tagField, within(whole, tagName, tagKey, rawTag));
        const waiting = [...(below?.waiting ?? []), at];
        if (!tagged) return rawTag === undefined ? { waiting } : REPORTED;
        const tag = tagged.data as string;

        const start = below && !below.waiting && below.tag === tag ? below.part : undefined;
        const part = waiting.reduce(
          (merged, rawValue) =>
            checker.read(tableFor(tag), withoutIdle(rawValue, tag, checker), merged),
          start,
        );
        return part ? { tag, tagged, part } : REPORTED;
      },

      finish(chosen: Chosen, at, checker) {
        if (!chosen.waiting) {
          const tag = checker.finishPart(tagName, tagField, chosen.tagged, at);
          const value = checker.finish(tableFor(chosen.tag), chosen.part, at) as Data;
          return Object.freeze({ [tagName]: tag, ...value });
        }
        const rawValue = within(at, tagName);
        if (checker.findings?.spoils(pathOf(rawValue))) return;
        const message = `${pathOf(rawValue)} is required. Set it to ${tagField.kind.expects}.`;
        return checker.report("missing", rawValue, message);
      },

      write(value: Data, style, existing) {
        const [key = tagName] = keysFor(tagName, tagField, style, existing);
        const rest = write(tableFor(value[tagName]), value, style, existing) as Data;
        return { [key]: write(tagField, value[tagName], style), ...rest };
      },

      structureOf: (value: Data) => structures[value[tagName] as string],

      reuse: (previous: Data, next: Data) =>
        previous[tagName] === next[tagName]
          ? reuseRecord(
              previous,
              next,
              (name) => own(tableFor(next[tagName]).kind.members, name) as Definition,
            )
          : next,

      schema(of, style) {
        const [key = tagName] = keysFor(tagName, tagField, style, undefined);
        const defaultTag = own(defaults, tagName);
        const oneOf = Object.entries(tables).map(([tag, variant]) => {
          const schema = of(variant);
          const properties = {
            [key]: { const: write(tagField, tag, style) },
            ...(schema.properties as Data),
          };
          const required = [
            ...(tag === defaultTag ? [] : [key]),
            ...((schema.required ?? []) as string[]),
          ];
          return { ...schema, properties, required };
        });
        return { oneOf };
      },
    };
  });
}
