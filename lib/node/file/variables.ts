import type { Edit } from "../../data/edits.js";
import type { Locate } from "../../data/format.js";
import { type Data, equal, isRecord } from "../../data/plain.js";
import type { SaveContext } from "../../layers/source.js";
import type { Setting } from "../../schema/setting.js";
import { VariableNames, variableName } from "../../sources/variable-names.js";
import { readVariables } from "../../sources/variables.js";
import { refusal } from "../disk/failure.js";
import type { FileOptions } from "./options.js";

/** Whether a path is `start`, or leads through it. */
export function startsWith(path: readonly string[], start: readonly string[]): boolean {
  return start.every((key, depth) => path[depth] === key);
}

/**
 * The variables of a dotenv file as the store sees them. They are `layered` if one gives a whole
 * table, list or map and others give its parts.
 */
export function nestVariables(
  variables: unknown,
  flat: Locate,
  options: FileOptions,
  { table }: SaveContext,
): { data: unknown; locate: Locate; layered: boolean } {
  let locate = flat;
  let layered = false;
  const data = readVariables(
    variables as Data,
    { ...options, prefix: options.prefix ?? "", locate: flat },
    {
      table,
      describe(description) {
        locate = description.locate ?? locate;
      },
      underlay() {
        layered = true;
      },
      report() {},
      warn() {},
    },
  );
  return { data, locate, layered };
}

/** Turns edits by field name into edits of variables, spelt as the file already spells them. */
export function variableEdits(
  variables: unknown,
  edits: readonly Edit[],
  { prefix = "" }: FileOptions,
  table: Setting,
): Edit[] {
  const names = new VariableNames(table, prefix);
  const present = Object.keys(variables as Data).flatMap((name) => {
    const direct = names.find(name);
    const ofFile = /_FILE$/i.test(name) ? names.find(name.slice(0, -5)) : undefined;
    const target = direct ?? (ofFile?.secret ? ofFile : undefined);
    return target ? { name, path: target.path, direct: !!direct } : [];
  });

  function write(path: readonly string[], value: unknown): Edit[] {
    const indirect = present.find((other) => !other.direct && startsWith(other.path, path));
    if (indirect) {
      throw refusal(
        `${settingOn(table, path).setting.path} cannot be saved: a secret is read through ${indirect.name}. Change the file that this variable names.`,
      );
    }
    const existing = present.findLast((other) => equal(other.path, path));
    if (existing) return [{ path: [existing.name], value }];

    const { setting, rest } = settingOn(table, path);
    const parts = isRecord(value) && setting.members && !rest.length ? Object.entries(value) : [];
    // A variable for each field is easier on people, but only JSON can say null.
    if (parts.length && parts.every(([key, part]) => part !== null && nameOf([...path, key]))) {
      return parts.flatMap(([key, part]) => write([...path, key], part));
    }
    const name = nameOf(path);
    if (name) return [{ path: [name], value }];
    throw refusal(
      `${setting.path} cannot be saved: no variable stands for ${rest.length ? "the key that changed" : "it"}.`,
    );
  }

  function nameOf(path: readonly string[]): string | undefined {
    const { setting, rest } = settingOn(table, path);
    const stem = variableName(prefix, setting, table);
    const name = stem && [stem, ...rest].join("__");
    return name && equal(names.find(name)?.path, path) ? name : undefined;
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
