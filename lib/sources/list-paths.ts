import { canonical } from "../issues/suggest.js";
import { sectionOf } from "../load/layer.js";
import type { DocumentOptions } from "../load/source.js";
import type { Definition } from "../schema/definition.js";
import { keyPaths } from "../schema/keys.js";
import type { Setting } from "../schema/setting.js";

/** Tells whether a path of keys in a document leads to a list field, in a profile or not. */
export function listsIn(
  table: Setting,
  options: DocumentOptions,
): (path: readonly string[]) => boolean {
  return (path) => {
    const keys = after(sectionOf(options), path);
    if (!keys) return false;
    return (
      isList(table.field, keys) || (keys[0] === "profiles" && isList(table.field, keys.slice(2)))
    );
  };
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
