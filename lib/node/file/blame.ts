import type { Edit } from "../../data/edits.js";
import type { Format } from "../../data/format.js";
import { ConfigError } from "../../issues/config-error.js";
import { canonical } from "../../issues/suggest.js";
import { keyPaths } from "../../schema/keys.js";
import type { Setting } from "../../schema/setting.js";
import { settingsPath } from "./document.js";
import type { FileOptions } from "./options.js";

/** Makes edits. A format's refusal knows no settings, so this adds the one that it is about. */
export function blaming<Result>(
  edits: readonly Edit[],
  { table, format, options }: { table: Setting; format: Format; options: FileOptions },
  make: (edits: readonly Edit[]) => Result,
): Result {
  const refusalOf = (some: readonly Edit[]): ConfigError | undefined => {
    try {
      return void make(some);
    } catch (error) {
      if (error instanceof ConfigError) return error;
      throw error;
    }
  };
  try {
    return make(edits);
  } catch (error) {
    if (!(error instanceof ConfigError) || error.issues.some(({ path }) => path)) throw error;
    let suspects = edits;
    while (suspects.length > 1) {
      const half = suspects.slice(0, suspects.length >> 1);
      suspects = refusalOf(half) ? half : suspects.slice(half.length);
    }
    // What fails with no edit at all is a migration's doing.
    const refusal = !refusalOf([]) && refusalOf(suspects);
    const keys = suspects[0]?.path.slice(settingsPath(format, options).length) ?? [];
    const inProfile = options.profile !== undefined && keys[0] === "profiles";
    const { path } = entryAt(table, keys.slice(inProfile ? 2 : 0), format);
    if (!refusal || !path) throw error;
    throw new ConfigError(
      refusal.issues.map((issue) => ({
        ...issue,
        path,
        message: `${path} cannot be saved. ${issue.message}`,
      })),
    );
  }
}

/** The entry that a file's keys lead to. It goes no deeper, as a secret's keys are secret too. */
function entryAt(table: Setting, keys: readonly string[], format: Format): Setting {
  for (const member of (table.field.kind.keys && table.members) ?? []) {
    const { name = "", field } = member;
    const way = (format.variables ? [[name]] : keyPaths(name, field)).find((path) =>
      path.every((key, depth) => canonical(key) === canonical(keys[depth] ?? "")),
    );
    if (way) return entryAt(member, keys.slice(way.length), format);
  }
  return table;
}
