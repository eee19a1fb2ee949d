import type { Declarations, Declared } from "../data/declarations.js";
import { canonical } from "../issues/suggest.js";
import { sectionOf } from "../load/layer.js";
import type { DocumentOptions } from "../load/source.js";
import type { Definition } from "../schema/definition.js";
import { membersIn, type Scope, scopeAt, splitKey } from "../schema/dotted-keys.js";
import { keyPaths } from "../schema/keys.js";
import type { Setting } from "../schema/setting.js";

/** Tells whether a path of keys in a document leads to a list field, in a profile or not. */
function listsIn(table: Setting, options: DocumentOptions): (path: readonly string[]) => boolean {
  return (path) => {
    const keys = after(sectionOf(options), path);
    if (!keys) return false;
    return withoutProfile(keys).some((some) => isList(table.field, undotted(table.field, some)));
  };
}

/** What the table declares at each path of keys in a document. */
export function declarationsIn(table: Setting, options: DocumentOptions): Declarations {
  const section = sectionOf(options);
  const isList = listsIn(table, options);
  const isLenient = options.unknownKeys === "ignore" || options.unknownKeys === "warn";
  return {
    isList,
    declaredAt(path) {
      if (path.every((key, index) => key === section[index])) return "table";
      const keys = after(section, path);
      if (!keys) return "foreign";
      if (isList(path)) return "list";
      const found = withoutProfile(keys).map((some) => declaredIn(table.field, some));
      return found.find(Boolean) ?? (isLenient ? "foreign" : undefined);
    },
  };
}

function withoutProfile(keys: readonly string[]): (readonly string[])[] {
  return keys[0] === "profiles" ? [keys, keys.slice(2)] : [keys];
}

function scopeOf(field: Definition, path: readonly string[]): Scope | undefined {
  return path.reduce<Scope | undefined>((scope, key) => scope && scopeAt(scope, key), field);
}

/** The path with its last key split, if that is a dotted one. */
function undotted(field: Definition, path: readonly string[]): readonly string[] {
  const key = path.at(-1);
  const outer = key?.includes(".") && scopeOf(field, path.slice(0, -1));
  const keys = outer && splitKey(outer, key as string);
  return keys ? [...path.slice(0, -1), ...keys] : path;
}

function declaredIn(field: Definition, path: readonly string[]): Declared | undefined {
  const keys = undotted(field, path);
  const scope = scopeOf(field, keys);
  if (!scope) return;
  const shape = scope instanceof Map ? "table" : scope.kind.shape;
  if (shape === "boolean") return shape;
  const isNamed = keys === path && membersIn(scopeOf(field, keys.slice(0, -1)) as Scope);
  return isNamed && (shape === "table" || shape === "map") ? "table" : "value";
}

function isList(field: Definition, path: readonly string[]): boolean {
  const { kind } = field;
  if (!path.length) return kind.shape === "list";
  if (kind.shape === "map" && kind.item) return isList(kind.item, path.slice(1));
  if (kind.inner) return isList(kind.inner, path);
  // The tag is not known yet, so a key is a list only if it is one in every variant that has it.
  const [tag = "", tagField] =
    (kind.name === "union" && Object.entries(kind.members ?? {})[0]) || [];
  const fields = (tagField?.kind.choices ?? []).flatMap((choice) => {
    const { members } = kind.structureOf?.({ [tag]: choice } as never, field) ?? {};
    return Object.entries(members ?? {}).filter(([name]) => after([name], path));
  });
  if (fields.some(([, member]) => !isList(member, path.slice(1)))) return false;
  return Object.entries(kind.members ?? {}).some(([name, member]) =>
    keyPaths(name, member).some((keys) => {
      const rest = after(keys, path);
      return !!rest && isList(member, rest);
    }),
  );
}

/** What is left of a path that starts with these keys, in any case style. */
function after(keys: readonly string[], path: readonly string[]): readonly string[] | undefined {
  const starts =
    keys.length <= path.length &&
    keys.every((key, index) => canonical(key) === canonical(path[index] as string));
  return starts ? path.slice(keys.length) : undefined;
}
