import type { Edit } from "../../data/edits.js";
import { type Data, equal, isRecord } from "../../data/plain.js";
import { VARIABLE_NAME } from "../../formats/lines/edit-dotenv.js";
import { ConfigError } from "../../issues/config-error.js";
import type { Setting, SettingNode } from "../../schema/setting.js";
import { VariableNames, variableName } from "../../sources/variable-names.js";
import type { FileOptions } from "./options.js";

/** Whether a path is `start`, or leads through it. */
export function startsWith(path: readonly string[], start: readonly string[]): boolean {
  return start.every((key, depth) => path[depth] === key);
}

/**
 * Turns edits by field name into edits of variables, spelt as the file already spells them. A part
 * of an entry that no variable can hold is left out: the save's rehearsal then finds it missing,
 * and writes the whole entry as JSON.
 */
export function variableEdits(
  variables: unknown,
  edits: readonly Edit[],
  { prefix = "" }: FileOptions,
  table: Setting,
): Edit[] {
  const names = new VariableNames(table, prefix);
  const present = Object.entries(variables as Data).flatMap(([name, text]) => {
    const direct = names.find(name);
    const namesFile = /_FILE$/i.test(name) && String(text).trim();
    const ofFile = namesFile ? names.find(name.slice(0, -5)) : undefined;
    const target = direct ?? (ofFile?.secret ? ofFile : undefined);
    return target ? { name, path: target.path, direct: !!direct } : [];
  });

  function write(path: readonly string[], value: unknown): Edit[] {
    const { setting, rest } = settingOn(table, path);
    const isEntry = !rest.length && (setting as SettingNode).index >= 0;
    const indirect = present.find((other) => !other.direct && startsWith(other.path, path));
    if (indirect) {
      throw cannotSave(
        setting,
        `a secret is read through ${indirect.name}. Change the file that this variable names`,
      );
    }
    if (value === null && !isEntry) return [];
    const existing = present.findLast((other) => equal(other.path, path));
    if (existing) return [{ path: [existing.name], value }];

    const parts = isRecord(value) && setting.members && !rest.length ? Object.entries(value) : [];
    // A variable for each field is easier on people, but only JSON can say null.
    if (parts.length && parts.every(([key, part]) => part !== null && nameOf([...path, key]))) {
      return parts.flatMap(([key, part]) => write([...path, key], part));
    }
    const name = nameOf(path);
    if (name) return [{ path: [name], value }];
    if (!isEntry) return [];
    throw cannotSave(setting, "no variable stands for it");
  }

  function nameOf(path: readonly string[]): string | undefined {
    const { setting, rest } = settingOn(table, path);
    const stem = variableName(prefix, setting, table);
    const name = stem && [stem, ...rest].join("__");
    const fits = name && VARIABLE_NAME.test(name) && equal(names.find(name)?.path, path);
    return fits ? name : undefined;
  }

  return edits.flatMap(({ path, value }) => {
    const written = value === undefined ? [] : write(path, value);
    const replaced = present.filter(
      (other) =>
        startsWith(other.path, path) && !written.some((edit) => edit.path[0] === other.name),
    );
    return [...replaced.map(({ name }) => ({ path: [name], value: undefined })), ...written];
  });
}

/** The last setting on a path, and the keys that go on into its list or map. */
function settingOn(
  setting: Setting,
  path: readonly string[],
): { setting: Setting; rest: readonly string[] } {
  const member = setting.members?.find(({ name }) => name === path[0]);
  return member ? settingOn(member, path.slice(1)) : { setting, rest: path };
}

function cannotSave({ path }: Setting, reason: string): ConfigError {
  return new ConfigError([
    { code: "source", path, message: `${path} cannot be saved: ${reason}.` },
  ]);
}
