import { recase } from "../data/key-case.js";
import { DeclarationError } from "../issues/config-error.js";
import { HIDDEN, showKey } from "../issues/wording.js";
import type { Definition } from "../schema/definition.js";
import { type Setting, wayFrom } from "../schema/setting.js";
import { membersCalled } from "./members-called.js";

/** What a variable sets. */
export interface VariableTarget {
  /** From the source's table. It goes past the setting for an item of a list or map. */
  readonly path: readonly string[];
  readonly field: Definition;
  readonly secret: boolean;
}

/** A name as a shell can have it, in capitals. */
function underscored(name: string): string {
  return name.replace(/[-.]/g, "_").toUpperCase();
}

/** A prefix as it is compared: `MY_APP`, for `my-app` or `MY_APP_`. */
export function stemOf(prefix: string): string {
  return underscored(prefix).replace(/_+$/, "");
}

/** The variable of a setting, such as `APP_DB_MAX_IDLE`, if it has one. */
export function variableName(prefix: string, setting: Setting, table: Setting): string | undefined {
  const { env } = setting.options;
  if (env !== undefined) return env || undefined;
  const names = wayFrom(table, setting)?.map(({ name = "" }) => recase(name, "snake")) ?? [];
  return [stemOf(prefix), ...names].filter(Boolean).join("_").toUpperCase() || undefined;
}

/** Every setting in a table, at any depth. */
export function settingsIn(table: Setting): Setting[] {
  return table.members?.flatMap((member) => [member, ...settingsIn(member)]) ?? [];
}

/** The path of a setting from a table around it. */
export function pathFrom(table: Setting, setting: Setting): string[] {
  return wayFrom(table, setting)?.map(({ name = "" }) => name) ?? [];
}

/** The variables of a table under one prefix. */
export class VariableNames {
  /** By the usual name, or by the exact one of the `env` option. */
  readonly settings = new Map<string, Setting>();
  readonly #stem: string;
  #secrets: string[] | undefined;

  /** Throws if two settings have one variable. */
  constructor(
    private readonly table: Setting,
    prefix: string,
  ) {
    this.#stem = stemOf(prefix);
    for (const setting of table.members ? settingsIn(table) : [table]) {
      const name = variableName(prefix, setting, table);
      // Without a prefix, USER or PATH would be taken for the JSON of a table with that name.
      if (!name || (!this.#stem && setting.field.kind.keys && !setting.options.env)) continue;
      const other = this.settings.get(name);
      if (other) {
        throw new DeclarationError(
          `${other.path} and ${setting.path} both read the variable ${name}. Give one of them another with the option env.`,
        );
      }
      this.settings.set(name, setting);
    }
  }

  /** Whether a variable is meant for this table. Without a prefix, there is no telling. */
  hasPrefix(name: string): boolean {
    const start = name.slice(0, this.#stem.length);
    return !!start && underscored(start) === this.#stem && name[start.length] === "_";
  }

  /** A name that sets nothing, less what follows a secret table or map: that may be part of it. */
  shown(name: string): string {
    const usual = name.toUpperCase().replace(/__+/g, "_");
    this.#secrets ??= [...this.settings].flatMap(([variable, { secret, members, shape }]) =>
      secret && (members || shape === "map") ? `${variable}_` : [],
    );
    const secret = this.#secrets.find((start) => usual.startsWith(start));
    return secret ? secret + HIDDEN : showKey(name);
  }

  /** What a variable sets, however it is spelt. */
  find(name: string): VariableTarget | undefined {
    const usual = this.settings.get(name.toUpperCase().replace(/__+/g, "_"));
    const setting = this.settings.get(name) ?? (usual?.options.env ? undefined : usual);
    if (setting) {
      return { path: pathFrom(this.table, setting), field: setting.field, secret: setting.secret };
    }
    if (this.#stem && !this.hasPrefix(name)) return;
    const rest = this.#stem ? name.slice(this.#stem.length).replace(/^__?/, "") : name;
    const target = this.#descend(
      { path: [], field: this.table.field, secret: this.table.secret },
      rest,
    );
    // Without a prefix, only `__` shows intent: HOSTNAME is not the app's hostName.
    return this.#stem || name.includes("__") ? target : undefined;
  }

  #descend(from: VariableTarget, rest: string): VariableTarget | undefined {
    const { members, item } = from.field.kind;
    const step = (key: string, field: Definition, after: string): VariableTarget | undefined => {
      const target = {
        path: [...from.path, key],
        field,
        secret: from.secret || !!field.kind.secret,
      };
      if (field.options.env !== undefined) return;
      if (!after) return target;
      // An item's key may hold single underscores, so it takes two to start one.
      const gap = field.kind.item ? /^__(?=.)/ : /^__?(?=.)/;
      return gap.test(after) ? this.#descend(target, after.replace(gap, "")) : undefined;
    };

    if (item) {
      const nests = item.kind.members ?? item.kind.item;
      const [key = rest] = (nests && /^.+?(?=__|$)/.exec(rest)) || [];
      const isList = from.field.kind.shape === "list";
      const [index] = (isList && /^\d+/.exec(rest)) || [];
      if (isList)
        return index === undefined
          ? undefined
          : step(String(+index), item, rest.slice(index.length));
      // Such a name is for the file that holds the secret of the key before it.
      if (key === rest && key.endsWith("_FILE") && (from.secret || item.kind.secret)) return;
      return step(key, item, rest.slice(key.length));
    }
    for (const { index: end } of rest.matchAll(/(?<!_)(?:_|$)/g)) {
      for (const [name, field] of membersCalled(members, rest.slice(0, end))) {
        const found = step(name, field, rest.slice(end));
        if (found) return found;
      }
    }
    return undefined;
  }
}
