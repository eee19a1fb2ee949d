import { DeclarationError } from "../issues/config-error.js";
import { BOOLEAN, checkChoice } from "../issues/options.js";
import { canonical, closest, didYouMean } from "../issues/suggest.js";
import { either } from "../issues/wording.js";
import type { Scope } from "../schema/reader.js";
import { type Layout, layoutOf, type Slot, wayFrom } from "../schema/setting.js";
import type { UnknownKeys } from "../schema/spot.js";
import type { Description, Source } from "./source.js";

/** The options that decide how a table is loaded. */
export interface LoadOptions {
  /** From the lowest to the highest. Defaults lie below them all, and the program's writes above. */
  readonly sources?: readonly Source[] | undefined;
  /** `false` requires the exact type in typed formats, and only `true` and `false` from text. */
  readonly coerce?: boolean | undefined;
  /** What to do about a key that is not a setting. `"error"` by default. */
  readonly unknownKeys?: UnknownKeys | undefined;
  /** What to do when a source sets a deprecated field. `"warn"` by default. */
  readonly deprecated?: "warn" | "error" | undefined;
}

/** A table with its sources: all that is fixed before the first load. */
export class Setup implements Scope {
  readonly layout: Layout;
  readonly sources: readonly Source[];
  readonly deprecated: LoadOptions["deprecated"];
  readonly defaults = new Map<unknown, Map<string, unknown>>();
  /** How each source last described itself, which decides how to set a value there. */
  readonly descriptions = new Map<Source, Description>();

  constructor(
    table: unknown,
    readonly options: LoadOptions,
  ) {
    this.layout = layoutOf(table);
    checkChoice("sources", options.sources, ["a list"]);
    checkChoice("deprecated", options.deprecated, ["warn", "error"]);
    this.sources = [...(options.sources ?? [])];
    this.deprecated = options.deprecated;
    this.sources.forEach((source, index) => {
      if (typeof source?.load !== "function" || typeof source.name !== "string") {
        throw new DeclarationError(
          `sources[${index}] must be an object with a name and a load function.`,
        );
      }
      this.mountOf(source);
    });
    for (const given of [options, ...this.sources] as Partial<Source>[]) {
      checkChoice("unknownKeys", given.unknownKeys, ["error", "warn", "ignore"]);
      for (const flag of ["coerce", "optional", "allowSecrets"] as const) {
        checkChoice(flag, given[flag], BOOLEAN);
      }
    }
  }

  /** The entry or table at a path that the program gave. */
  slotAt(path: string): Slot {
    const { byPath } = this.layout;
    const slot = byPath.get(path);
    if (slot) return slot;
    const around = [...byPath.keys()].findLast((known) => `${path}`.startsWith(`${known}.`));
    const advice =
      around && !byPath.get(around)?.isTable
        ? ` Paths stop at ${around}, which is one entry.`
        : didYouMean(closest(`${path}`, byPath.keys()));
    throw new DeclarationError(`${path} is not a setting.${advice}`);
  }

  /** Where a source's data goes. */
  mountOf(source: Source): Slot {
    return source.mountAt === undefined ? this.layout.root : this.slotAt(source.mountAt);
  }

  /** How each of the sources could give a setting. */
  hints(slot: Slot, sources = this.sources): string[] {
    return sources.flatMap((source) => {
      const table = this.mountOf(source);
      const way = wayFrom(table, slot);
      const { hint, name, file } = this.descriptions.get(source) ?? source;
      if (!way || (file && slot.options.file === false)) return [];
      if (hint) return hint.call(source, slot, table) ?? [];
      return `${way.map((step) => step.name).join(".")} in ${name}`;
    });
  }

  howToSet(path: string): string {
    let slot: Slot | undefined = this.layout.byPath.get(path);
    slot ??= path
      .split(".")
      .reduce<Slot | undefined>(
        (outer, name) => outer?.members?.find((member) => member.name === name),
        this.layout.root,
      );
    if (!slot) return "";
    const { secret } = slot;
    const ways = this.hints(
      slot,
      this.sources.filter((source) => !secret || source.allowSecrets),
    );
    if (ways.length) return ` Set ${either([...new Set(ways)])}.`;
    return secret
      ? " It is a secret, so it needs a source with allowSecrets: true."
      : " Give it a default, or a source that sets it.";
  }

  findElsewhere(key: string): string | undefined {
    const wanted = canonical(key);
    const fits = (name = ""): boolean => canonical(name) === wanted;
    return this.layout.slots.find((slot) => fits(slot.name) || fits(slot.path))?.path;
  }
}
