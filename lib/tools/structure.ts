import { KEY_CASES, type KeyCase, recase } from "../data/key-case.js";
import { checkChoice } from "../issues/options.js";
import { defaultOf } from "../schema/about.js";
import type { Definition } from "../schema/definition.js";
import { keyPaths } from "../schema/keys.js";
import { keysFor } from "../schema/values.js";
import type { WriteOptions } from "../schema/write-options.js";

/** The tag of a union, and the table that each of its values stands for. */
export interface Variants {
  readonly tagName: string;
  readonly tag: Definition;
  readonly tables: readonly (readonly [tag: string, table: Definition])[];
}

/** The fields that a field is made of: those that its kind asks for when it describes itself. */
export function partsOf({ kind }: Definition): Definition[] {
  if (!kind.schema) return Object.values(kind.members ?? {});
  const parts: Definition[] = [];
  kind.schema((part) => {
    parts.push(part);
    return {};
  }, {});
  return parts;
}

/** The field inside an optional, a secret or a custom field. */
export function innerOf(field: Definition): Definition | undefined {
  return field.kind.fillsItself && !field.kind.keys ? partsOf(field)[0] : undefined;
}

/** A field without the wrappers around it. */
export function bare(field: Definition): Definition {
  const inner = innerOf(field);
  return inner ? bare(inner) : field;
}

/** The variants of a union. Any other field, a wrapper too, has none. */
export function variantsOf(field: Definition): Variants | undefined {
  const { members, fillsItself, alternatives } = field.kind;
  if (!members || fillsItself || alternatives) return;
  const tables = partsOf(field);
  const [tagName, tag] = Object.entries(members).find(([name]) =>
    tables.every(({ kind }) => !Object.hasOwn(kind.members ?? {}, name)),
  ) as [string, Definition];
  const tags = tag.kind.choices ?? [];
  return { tagName, tag, tables: tables.map((table, index) => [`${tags[index]}`, table]) };
}

/** Whether a load fails unless a source gives the field. Only the members that `count` do. */
export function isRequired(field: Definition, counts = (_: Definition) => true): boolean {
  const { kind, options } = field;
  if (kind.optional || options.default !== undefined || !counts(field)) return false;
  const parts = kind.fillsItself ? partsOf(field) : [];
  if (parts.length) return parts.some((part) => isRequired(part, counts));
  return defaultOf({ field }).kind === "required";
}

/** The paths of keys that set a member in a file of some style: its own, then its aliases. */
export function spellingsOf(name: string, field: Definition, style: WriteOptions): string[][] {
  const keyCase = field.options.key ? undefined : style.keyCase;
  const aliases = keyPaths(name, field).slice(1);
  const paths = [
    keysFor(name, field, style, undefined),
    ...aliases.map((path) => path.map((key) => recase(key, keyCase))),
  ];
  return [...new Map(paths.map((path) => [JSON.stringify(path), path])).values()];
}

/** The style for a `keyCase` option that a user gave. */
export function styleOf(keyCase: KeyCase | undefined): WriteOptions {
  checkChoice("keyCase", keyCase, KEY_CASES);
  return { keyCase };
}
