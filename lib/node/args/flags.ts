import { recase } from "../../data/key-case.js";
import { DeclarationError } from "../../issues/config-error.js";
import { BOOLEAN, checkOptions } from "../../issues/options.js";
import { canonical } from "../../issues/suggest.js";
import type { Setting } from "../../schema/setting.js";
import { pathFrom, settingsIn } from "../../sources/variable-names.js";

/** The flags of one setting, without their dashes. */
export interface Flag {
  readonly setting: Setting;
  readonly long: string | undefined;
  readonly short: string | undefined;
  readonly invert: boolean;
}

/** What a name on the command line stands for. */
export interface Match {
  readonly flag: Flag;
  /** Written as `--no-…`. */
  readonly negated?: boolean;
  /** The key of a map's item, as in `--limits.eu`. */
  readonly item?: string;
  /** Written with an older name of the setting, or of a table around it. */
  readonly alias?: boolean;
}

/** The flags of a setting. With `shorts`, a top-level field has its first letter. */
export function flagOf(setting: Setting, table: Setting, shorts = false): Flag | undefined {
  const { flag = {} } = setting.options;
  if (flag === false) return;
  const names = pathFrom(table, setting).map((name) => recase(name, "kebab"));
  const initial = shorts && names.length === 1 && !setting.members && names[0]?.charAt(0);
  const { long = names.join("-"), short = initial, invert = false } = flag;
  if (!long && !short) return;
  return { setting, long: long || undefined, short: short || undefined, invert };
}

/** A flag as help and hints write it. */
export function spell({ long, short }: Flag): string {
  return long ? `--${long}` : `-${short}`;
}

/** A long name without its style: `db.maxIdle`, `db_max_idle` and `db-max-idle` are one flag. */
function normalize(name: string): string {
  return recase(name.replaceAll(".", "-"), "kebab");
}

/** Each way to name a setting, through its aliases and those of its tables. The present one is first. */
function namesOf(table: Setting, setting: Setting): string[] {
  if (setting === table || !setting.parent) return [""];
  const own = [setting.name ?? "", ...(setting.options.aliases ?? [])].map((name) =>
    [name].flat().join("."),
  );
  return namesOf(table, setting.parent).flatMap((outer) =>
    own.map((name) => (outer ? `${outer}.${name}` : name)),
  );
}

const NAME = ["a string", false];

/** The flags of a table. */
export class Flags {
  readonly all: readonly Flag[];
  readonly #byName = new Map<string, Flag>();
  readonly #byAlias = new Map<string, Flag>();

  /** Throws for a flag that two settings share, or that could not be typed. */
  constructor(table: Setting, shorts: boolean | undefined) {
    this.all = settingsIn(table).flatMap((setting) => flagOf(setting, table, shorts) ?? []);
    for (const flag of this.all) {
      const { setting, long, short, invert } = flag;
      const mistake = (problem: string): never => {
        throw new DeclarationError(`${setting.path}: ${problem}.`);
      };
      checkOptions(setting.options.flag || undefined, { long: NAME, short: NAME, invert: BOOLEAN });
      if (long && /^-|[\s=]/.test(long)) mistake("flag.long is a name with no dashes before it");
      if (short && !/^[^\s=-]$/u.test(short)) mistake("flag.short is one letter with no dash");
      if (invert && setting.shape !== "boolean") mistake("flag.invert is only for a boolean");
      if (long === "help") mistake("--help is taken. Give it another flag with the option flag");
      if (long) this.#claim(`--${normalize(long)}`, flag);
      if (short) this.#claim(`-${short}`, flag);
      // A flag with a name of its own does not follow the setting's names.
      if (setting.options.flag && setting.options.flag.long !== undefined) continue;
      for (const alias of namesOf(table, setting).slice(1))
        this.#byAlias.set(canonical(normalize(alias)), flag);
    }
    for (const flag of this.all) {
      if (flag.long && flag.setting.shape === "boolean") {
        this.#checkFree(`--no-${normalize(flag.long)}`, flag);
      }
    }
  }

  short(letter: string): Flag | undefined {
    return this.#byName.get(`-${letter}`);
  }

  long(name: string): Match | undefined {
    const present = this.#match(name, (text) => this.#long(text));
    if (present || name === "help" || name === "version") return present;
    const older = this.#match(name, (text) => this.#byAlias.get(canonical(normalize(text))));
    return older && { ...older, alias: true };
  }

  #match(name: string, find: (name: string) => Flag | undefined): Match | undefined {
    const flag = find(name);
    if (flag) return { flag };
    const negated = /^no[-_.]/i.test(name) ? find(name.slice(3)) : undefined;
    if (negated?.setting.shape === "boolean") return { flag: negated, negated: true };
    for (const { index } of name.matchAll(/\.(?=.)/g)) {
      const map = find(name.slice(0, index));
      if (map?.setting.shape === "map") return { flag: map, item: name.slice(index + 1) };
    }
    return undefined;
  }

  #long(name: string): Flag | undefined {
    const usual = this.#byName.get(`--${normalize(name)}`);
    if (usual) return usual;
    const wanted = canonical(normalize(name));
    const near = this.all.filter(({ long }) => long && canonical(long) === wanted);
    return near.length === 1 ? near[0] : undefined;
  }

  #claim(name: string, flag: Flag): void {
    this.#checkFree(name, flag);
    this.#byName.set(name, flag);
  }

  #checkFree(name: string, flag: Flag): void {
    const other = this.#byName.get(name);
    if (other) {
      throw new DeclarationError(
        `${other.setting.path} and ${flag.setting.path} both have the flag ${name}. Give one of them another with the option flag.`,
      );
    }
  }
}
