import { recase } from "../data/key-case.js";
import { MAX_DEPTH } from "../data/plain.js";
import { DeclarationError } from "../issues/config-error.js";
import { replaceEvery } from "../issues/long-text.js";
import { HIDDEN, showKey } from "../issues/wording.js";
import type { Definition } from "../schema/definition.js";
import { type Setting, wayFrom } from "../schema/setting.js";
import { type Destination, itemOf } from "./destination.js";
import { longestName, membersCalled } from "./members-called.js";

/** What a variable sets. */
export interface VariableTarget extends Destination {
  readonly secret: boolean;
  /** The variable names the file that holds the secret. */
  readonly viaFile?: boolean;
}

/** Which variables stand for settings. */
export interface NamingOptions {
  /** Only the exact names of the `env` option do. */
  readonly declaredOnly?: boolean | undefined;
  /** Exact names match in any letter case, as on Windows. */
  readonly ignoreCase?: boolean | undefined;
}

/** Which spellings a search takes: the present names, aliases too, or both only as usually written. */
type Search = "present" | "aliases" | "usual";

/** A name as a shell can have it, in capitals. */
function underscored(name: string): string {
  return name.replace(/[-.]/g, "_").toUpperCase();
}

/** A name in capitals, with one underscore wherever it has several. */
function withSingleGaps(name: string): string {
  return replaceEvery(name.toUpperCase(), /__+/g, "_");
}

/** A prefix as it is compared: `MY_APP`, for `my-app` or `MY_APP_`. */
function stemOf(prefix: string): string {
  return underscored(prefix).replace(/_+$/, "");
}

/** The names in a setting's `env` option, from the one that wins. */
export function exactNames({ options: { env }, path }: Setting): readonly string[] {
  if (typeof env !== "object") return env ? [env] : [];
  if (env.length && env.every((name) => name && typeof name === "string")) return env;
  throw new DeclarationError(`${path}: env must list one name or more, such as ["NEW", "OLD"].`);
}

/** The variable of a setting, such as `APP_DB_MAX_IDLE`, if it has one. Of several, the first. */
export function variableName(
  prefix: string,
  setting: Setting,
  table: Setting,
  declaredOnly = false,
): string | undefined {
  if (declaredOnly || setting.options.env !== undefined) return exactNames(setting)[0];
  const names = pathFrom(table, setting).map(usualName);
  return [stemOf(prefix), ...names].filter(Boolean).join("_") || undefined;
}

/** A variable of a setting, followed by the other exact names if it is the first of them. */
export function withOlderNames(variable: string, setting: Setting): readonly string[] {
  const exact = exactNames(setting);
  return variable === exact[0] ? exact : [variable];
}

function usualName(name: string): string {
  return recase(name, "snake").toUpperCase();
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
  /** The exact names by their capitals, where case is ignored. */
  readonly #exact = new Map<string, string>();
  #secrets: string[] | undefined;

  /** Throws if two settings have one variable. */
  constructor(
    private readonly table: Setting,
    prefix: string,
    private readonly options: NamingOptions = {},
  ) {
    this.#stem = stemOf(prefix);
    for (const setting of table.members ? settingsIn(table) : [table]) {
      const first = variableName(prefix, setting, table, options.declaredOnly);
      // Without a prefix, USER or PATH would be taken for the JSON of a table with that name.
      if (!first || (!this.#stem && setting.field.kind.keys && !setting.options.env)) continue;
      for (const name of withOlderNames(first, setting)) {
        const other = this.settings.get(name) ?? setting;
        if (other !== setting) {
          throw new DeclarationError(
            `${other.path} and ${setting.path} both read the variable ${name}. Give one of them another with the option env.`,
          );
        }
        this.settings.set(name, setting);
        if (options.ignoreCase && setting.options.env) this.#exact.set(name.toUpperCase(), name);
      }
    }
  }

  /** Whether a variable is meant for this table. Without a prefix, there is no telling. */
  hasPrefix(name: string): boolean {
    const start = name.slice(0, this.#stem.length);
    return !!start && underscored(start) === this.#stem && name[start.length] === "_";
  }

  /** A name that sets nothing, less what follows a secret table or map: that may be part of it. */
  shown(name: string): string {
    const usual = withSingleGaps(name);
    this.#secrets ??= [...this.settings].flatMap(([variable, { secret, members, shape }]) =>
      secret && (members || shape === "map" || shape === "any") ? `${variable}_` : [],
    );
    const secret = this.#secrets.find((start) => usual.startsWith(start));
    return secret ? secret + HIDDEN : showKey(name);
  }

  /** What a variable sets, itself or as the `_FILE` of a secret. */
  targetOf(name: string): VariableTarget | undefined {
    const direct = this.find(name);
    if (!/_FILE$/i.test(name) || (direct && !direct.ranks.some(Boolean))) return direct;
    const ofFile = this.find(name.slice(0, -5));
    // A name that is declared is never taken for another's file.
    return ofFile?.secret && !this.settings.has(name) ? { ...ofFile, viaFile: true } : direct;
  }

  /** What a variable sets, however it is spelt. */
  find(given: string): VariableTarget | undefined {
    const name = (!this.settings.has(given) && this.#exact.get(given.toUpperCase())) || given;
    const usual = this.settings.get(withSingleGaps(name));
    const setting = this.settings.get(name) ?? (usual?.options.env ? undefined : usual);
    if (setting) {
      const path = pathFrom(this.table, setting);
      // A copy of the environment can hold both PATH and Path, and then the declared one wins.
      const rank = Math.max(0, exactNames(setting).indexOf(name)) + (name === given ? 0 : 0.5);
      const ranks = [...path.slice(1).map(() => 0), rank];
      return { path, ranks, field: setting.field, secret: setting.secret };
    }
    if (this.options.declaredOnly || (this.#stem && !this.hasPrefix(name))) return;
    const rest = this.#stem ? name.slice(this.#stem.length).replace(/^__?/, "") : name;
    const top = { path: [], ranks: [], field: this.table.field, secret: this.table.secret };
    if (this.#stem || name.includes("__")) {
      return this.#descend(top, rest, "present") ?? this.#descend(top, rest, "aliases");
    }
    // Without a prefix, only `__` shows intent: HOSTNAME is not the app's hostName.
    const target = this.#descend(top, rest, "usual");
    return target?.ranks.some(Boolean) && !target.field.kind.keys ? target : undefined;
  }

  #descend(from: VariableTarget, rest: string, search: Search): VariableTarget | undefined {
    const { members, shape } = from.field.kind;
    const item = itemOf(from.field);
    const step = (
      key: string,
      field: Definition,
      after: string,
      rank = 0,
    ): VariableTarget | undefined => {
      const target = {
        path: [...from.path, key],
        ranks: [...from.ranks, rank],
        field,
        secret: from.secret || !!field.kind.secret,
      };
      if (field.options.env !== undefined || target.path.length > MAX_DEPTH) return;
      if (!after) return target;
      // An item's key may hold single underscores, so it takes two to start one.
      const gap = itemOf(field) ? /^__(?=.)/ : /^__?(?=.)/;
      return gap.test(after) ? this.#descend(target, after.replace(gap, ""), search) : undefined;
    };

    if (item) {
      const nests = item.kind.members ?? itemOf(item);
      const [key = rest] = (nests && /^.+?(?=__|$)/.exec(rest)) || [];
      if (shape === "list") {
        const [index] = /^\d+/.exec(rest) ?? [];
        return index ? step(String(+index), item, rest.slice(index.length)) : undefined;
      }
      // Such a name is for the file that holds the secret of the key before it.
      if (key === rest && key.endsWith("_FILE") && (from.secret || item.kind.secret)) return;
      return step(key, item, rest.slice(key.length));
    }
    // A word has at least one letter, so no name has more words than that.
    let tries = longestName(members) + 1;
    for (const { index: end } of rest.matchAll(/(?<!_)(?:_|$)/g)) {
      if (!tries--) break;
      const text = rest.slice(0, end);
      for (const { name, field, rank, words } of membersCalled(
        members,
        text,
        search !== "present",
      )) {
        if (search === "usual" && words.map(usualName).join("_") !== text.toUpperCase()) continue;
        const found = step(name, field, rest.slice(end), rank);
        if (found) return found;
      }
    }
    return undefined;
  }
}
