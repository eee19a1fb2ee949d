import type { Edit } from "../../data/edits.js";
import { type Data, equal, isRecord } from "../../data/plain.js";
import { VARIABLE_NAME } from "../../formats/lines/edit-dotenv.js";
import { ConfigError } from "../../issues/config-error.js";
import type { Setting, SettingNode } from "../../schema/setting.js";
import { byRank } from "../../sources/destination.js";
import { VariableNames, type VariableTarget, variableName } from "../../sources/variable-names.js";
import type { FileOptions } from "./options.js";

/** A variable that the file has. */
interface Variable extends VariableTarget {
  readonly name: string;
}

/**
 * Turns edits by field name into edits of variables, spelt as the file already spells them. A part
 * of an entry that no variable can hold is left out: the save's verification then finds it
 * missing, and the whole entry is written as JSON.
 */
export function variableEdits(
  variables: unknown,
  edits: readonly Edit[],
  { prefix = "" }: FileOptions,
  table: Setting,
): Edit[] {
  const names = new VariableNames(table, prefix);
  const variablesUnder = indexByPath(variablesIn(variables as Data, names));

  /** The variables for a path that another name for it wins over. Other programs may still read them. */
  function outrankedAt(path: readonly string[]): Variable[] {
    const rivals = variablesUnder(path).filter((other) => other.path.length === path.length);
    return rivals.filter((variable) => rivals.some((other) => byRank(other, variable) < 0));
  }

  function write(path: readonly string[], value: unknown): Edit[] {
    const { setting, rest } = settingOn(table, path);
    const isEntry = !rest.length && (setting as SettingNode).index >= 0;
    const older = outrankedAt(path);
    const present = variablesUnder(path).filter((other) => !older.includes(other));
    const indirect = present.find((other) => other.viaFile);
    if (indirect) {
      throw unsavableSetting(
        setting,
        `a secret is read through ${indirect.name}. Change the file that this variable names`,
      );
    }
    if (value === null && !isEntry) return [];
    const existing = present.findLast((other) => other.path.length === path.length);
    if (existing) return [{ path: [existing.name], value }];

    const parts = isRecord(value) && setting.members && !rest.length ? Object.entries(value) : [];
    // A variable for each field is easier on people, but only JSON can say null.
    if (parts.length && parts.every(([key, part]) => part !== null && nameOf([...path, key]))) {
      return parts.flatMap(([key, part]) => write([...path, key], part));
    }
    const name = nameOf(path);
    if (name) return [{ path: [name], value }];
    if (!isEntry) return [];
    throw unsavableSetting(setting, "no variable stands for it");
  }

  function nameOf(path: readonly string[]): string | undefined {
    const { setting, rest } = settingOn(table, path);
    const stem = variableName(prefix, setting, table);
    // A shell would run a name with a `.` or `-` as a command, so such a key goes into JSON.
    const name = stem && !/\W/.test(rest.join("")) ? [stem, ...rest].join("__") : undefined;
    const fits = name && VARIABLE_NAME.test(name) && equal(names.find(name)?.path, path);
    return fits ? name : undefined;
  }

  return edits.flatMap(({ path, value }) => {
    const written = value === undefined ? [] : write(path, value);
    const kept = new Set(written.map((edit) => edit.path[0]));
    if (written.length === 1) for (const { name } of outrankedAt(path)) kept.add(name);
    const replaced = variablesUnder(path).filter(({ name }) => !kept.has(name));
    return [...replaced.map(({ name }) => ({ path: [name], value: undefined })), ...written];
  });
}

/** The variables that set something, in the file's order. */
function variablesIn(data: Data, names: VariableNames): Variable[] {
  return Object.entries(data).flatMap(([name, text]) => {
    const target = names.targetOf(name);
    return target && (!target.viaFile || String(text).trim()) ? { ...target, name } : [];
  });
}

/** Gives a look-up of the variables that set a path or a part of it, in their order. */
function indexByPath(variables: Variable[]): (path: readonly string[]) => readonly Variable[] {
  const index = new Map<string, Variable[]>();
  for (const variable of variables) {
    for (let length = 0; length <= variable.path.length; length++) {
      const id = JSON.stringify(variable.path.slice(0, length));
      if (!index.get(id)?.push(variable)) index.set(id, [variable]);
    }
  }
  return (path) => index.get(JSON.stringify(path)) ?? [];
}

const memberIndexes = /* @__PURE__ */ new WeakMap<Setting, Map<Setting["name"], Setting>>();

function memberOf(setting: Setting, name: string | undefined): Setting | undefined {
  if (!setting.members) return undefined;
  let index = memberIndexes.get(setting);
  if (!index) {
    index = new Map(setting.members.map((member) => [member.name, member]));
    memberIndexes.set(setting, index);
  }
  return index.get(name);
}

/** The last setting on a path, and the keys that go on into its list or map. */
function settingOn(
  setting: Setting,
  path: readonly string[],
): { setting: Setting; rest: readonly string[] } {
  const member = memberOf(setting, path[0]);
  return member ? settingOn(member, path.slice(1)) : { setting, rest: path };
}

function unsavableSetting({ path }: Setting, reason: string): ConfigError {
  return new ConfigError([
    { code: "source", path, message: `${path} cannot be saved: ${reason}.` },
  ]);
}
