import { isRecord, own } from "../data/plain.js";
import { spellingsIn } from "../schema/capitals.js";
import { Checker } from "../schema/checker.js";
import type { CheckContext, Definition } from "../schema/definition.js";
import type { ParsedInputs } from "../schema/parsed-inputs.js";
import { fieldAt, type Parts, partsOf, unparsed } from "../schema/parts.js";
import { type Merged, type RawValue, rawValuesIn, within } from "../schema/raw-value.js";
import type { SettingNode } from "../schema/setting.js";
import type { Layer } from "./layer.js";
import { fold } from "./resolve.js";

/** A value that knows its sources, part by part. A load does without these, and so stays fast. */
export class Traced {
  /** False if its table left it out, so that it is only its field's default. */
  given = true;
  /** The sources' raw values that went into it, from the lowest. A default has none. */
  givers: readonly RawValue[] = [];
  /** Where the lowest source gave it, which tells a list's item from an equal one. */
  first: RawValue | undefined;
  /** What its entry's parsed values were parsed from. */
  inputs: () => ParsedInputs | undefined = () => undefined;
  /** The parts that the checker came across. It does not look into data that no field describes. */
  checked = new Map<string, Traced>();

  constructor(
    readonly field: Definition,
    public value: unknown = undefined,
  ) {}

  get structure(): Parts | undefined {
    return partsOf(this.field, this.value);
  }

  get parts(): ReadonlyMap<string, Traced> {
    const structure = this.checked.size ? undefined : this.structure;
    if (structure) this.checked = this.#partsOfData(structure);
    return this.checked;
  }

  /** For a value that the app's own code has parsed, what it was parsed from. */
  get input(): Traced | undefined {
    const { field = this.field, value } = unparsed(this.field, this.value, [this.inputs()]) ?? {};
    // A value that the lower layers give only in part cannot be parsed, but its parts are known.
    if (value === undefined && !this.checked.size) return undefined;
    return Object.assign(new Traced(field), this, { field, value });
  }

  #partsOfData(structure: Parts): Map<string, Traced> {
    const step = (giver: RawValue, key: string): RawValue =>
      within(giver, key, key, own(giver.raw, key));
    const items = this.givers.flatMap((giver) =>
      Array.isArray(giver.raw) ? Object.keys(giver.raw).map((key) => step(giver, key)) : [],
    );
    const keys = Object.keys(structure.values);
    const spellings = this.givers.map((giver) => spellingsIn(giver, keys));
    const giversOf = (key: string): RawValue[] => {
      const named = this.givers.flatMap((giver, index) => {
        if (!isRecord(giver.raw)) return structure.form === "list" ? [] : giver;
        const spelling = spellings[index]?.(key) ?? key;
        return own(giver.raw, spelling) === undefined ? [] : step(giver, spelling);
      });
      if (structure.form !== "list") return named;
      // Variables name the items that they patch by their index.
      return items.length === structure.values.length
        ? [...items.slice(+key, +key + 1), ...named]
        : [];
    };
    const parts = Object.entries(structure.values).map(([key, value]): [string, Traced] => {
      const part = new Traced(fieldAt(structure, key), value);
      const givers = giversOf(key);
      // Where there is no telling, any of them may have given it.
      part.givers = givers.length ? givers : this.givers;
      part.first = givers[0];
      part.inputs = this.inputs;
      return [key, part];
    });
    return new Map(parts);
  }
}

/** A lenient checker that notes what went into each part that it finishes. */
class Tracer extends Checker {
  override lenient = true;
  readonly #inputs = (): ParsedInputs | undefined => this.inputs;
  #current: Traced | undefined;

  trace(field: Definition, given: Merged | undefined, place: RawValue): Traced {
    const outer = this.#current;
    const traced = new Traced(field);
    traced.given = !!given;
    traced.inputs = this.#inputs;
    if (!isCombined(given)) traced.first = giversOf(given)[0];
    else traced.givers = outer?.givers ?? [];
    this.#current = traced;
    traced.value = this.finish(field, given, place);
    this.#current = outer;
    return traced;
  }

  override finish(field: Definition, given: Merged | undefined, place: RawValue): unknown {
    // Each wrapper around a field passes through here. The innermost knows best what was merged.
    const traced = this.#current as Traced;
    if (given) traced.givers = [...(isCombined(given) ? traced.givers : []), ...giversOf(given)];
    return super.finish(field, given, place);
  }

  override finishPart(
    key: string | number,
    field: Definition,
    given: Merged | undefined,
    place: RawValue,
  ): unknown {
    const part = this.trace(field, given, place);
    this.#current?.checked.set(`${key}`, part);
    return part.value;
  }
}

function giversOf(merged: Merged | undefined): RawValue[] {
  return rawValuesIn(merged).filter(({ readOptions }) => readOptions.owner);
}

/** Whether a `combine` function made it, out of whatever any of the sources gave. */
function isCombined(merged: Merged | undefined): boolean {
  return !!merged?.at.readOptions.exact && !!merged.at.readOptions.owner;
}

/** Whatever the layers and the default give of an entry, with the sources of each part. */
export function trace(context: CheckContext, node: SettingNode, layers: readonly Layer[]): Traced {
  const tracer = new Tracer(context);
  const merged = fold(node, layers, tracer);
  // What a fallback gives is never saved, so to a save it is not there.
  if (!merged && node.fallsBackOn) return Object.assign(new Traced(node.field), { given: false });
  return tracer.trace(node.field, merged, node);
}

/** `trace` for data that has been checked and merged already. */
export function traceMerged(context: CheckContext, node: SettingNode, merged?: Merged): Traced {
  return new Tracer(context).trace(node.field, merged, node);
}
