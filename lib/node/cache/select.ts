import { type Data, isRecord, own, put, valueAt } from "../../data/plain.js";
import { sectionOf } from "../../load/layer.js";
import type { Sheet } from "../../load/source.js";
import { Checker } from "../../schema/checker.js";
import type { Definition } from "../../schema/definition.js";
import {
  type Merged,
  pathOf,
  type RawValue,
  standalone,
  stepsTo,
  within,
} from "../../schema/raw-value.js";
import type { Setting } from "../../schema/setting.js";
import { type CachedLayer, type Note, notationOf, toJson } from "./layer.js";

interface Rules {
  /** The cache may hold secrets. */
  readonly allowSecrets: boolean;
  /** The source's data may, even though it has passed the store's checks. */
  readonly mayHoldSecrets: boolean;
}

/** What goes into a cache. */
export interface Selection {
  /** The paths of the settings that were left out for being secret. */
  readonly withheld: readonly string[];
  readonly layers: readonly CachedLayer[];
}

/**
 * Copies the values that the table reads, and nothing else. As the table's own fields find them,
 * no spelling of a secret gets through, nor does an unknown key or another section.
 */
class Selector extends Checker {
  override lenient = true;
  readonly top: Data = {};
  readonly notes: Note[] = [];
  #visits = 0;

  constructor(
    private readonly rules: Rules,
    private readonly withheld: Set<string>,
  ) {
    super({ defaults: new Map() });
  }

  override read(field: Definition, at: RawValue): Merged | undefined {
    const { keys, conceal, secret, item, choices, shape } = field.kind;
    const visits = ++this.#visits;
    const withholds = conceal && !this.rules.allowSecrets;

    // Text stays whole if it may: opened, a variable's JSON would read back as patches.
    const opens = withholds || (typeof at.raw !== "string" && holdsTable(field));

    if (!keys && (!opens || holdsNothing(at.raw, secret))) {
      this.#keep(at);
      // A union goes on by its tag.
      if (choices) return super.read(field, at);
    } else if (withholds && (secret || item?.kind.secret)) this.withheld.add(pathOf(at));
    else if (super.read(field, at) && (keys || this.#visits > visits)) {
      if (valueAt(this.top.data, stepsTo(at, "key")) === undefined)
        this.#place(at, shape === "list" ? [] : {});
    }
    // It cannot be looked into, like a union whose tag another source gives.
    else if (withholds && this.rules.mayHoldSecrets) this.withheld.add(pathOf(at));
    else this.#keep(at);
    return { at, data: null };
  }

  /** A default is not the source's data. */
  override readDefault(): undefined {}

  #keep(at: RawValue): void {
    this.#place(at, toJson(at.raw, stepsTo(at, "key"), at.readOptions.locate, this.notes));
  }

  /** Puts a value where its raw value is, with the tables and lists that lead to it. */
  #place(at: RawValue, value: unknown): void {
    const way: RawValue[] = [];
    for (let rawValue: RawValue | undefined = at; rawValue; rawValue = rawValue.parent)
      if (rawValue.key !== undefined) way.unshift(rawValue);
    let holder = this.top;
    let key = "data";
    for (const step of way) {
      if (!own(holder, key)) put<unknown>(holder, key, Array.isArray(step.parent?.raw) ? [] : {});
      holder = holder[key] as Data;
      key = step.key as string;
    }
    put(holder, key, value);
  }
}

/** Whether a field has a table in it, whose data may have unknown keys. */
function holdsTable({ kind: { members, item } }: Definition): boolean {
  return !!members || (!!item && holdsTable(item));
}

/** Whether raw data clears a value, or is an empty list or map. */
function holdsNothing(raw: unknown, secret: boolean | undefined): boolean {
  if (raw === null || secret) return raw === null;
  if (typeof raw === "string") return /^\s*(null|\[\s*\]|\{\s*\})?\s*$/.test(raw);
  return (Array.isArray(raw) || isRecord(raw)) && !Object.keys(raw).length;
}

/** The part of a source's data that may go to disk. */
export function select(sheets: readonly Sheet[], table: Setting, rules: Rules): Selection {
  const withheld = new Set<string>();
  const layers = sheets.map(({ data, description }): CachedLayer => {
    const readOptions = {
      ...description,
      coerce: true,
      allowSecrets: true,
      unknownKeys: "ignore" as const,
    };
    const section = sectionOf(description).reduce(
      (at, key) => within(at, undefined, key, own(at.raw, key)),
      standalone(data, table.path || undefined, readOptions),
    );
    const selector = new Selector(rules, withheld);
    if (section.raw !== undefined) selector.read(table.field, section);
    return { notation: notationOf(description), data: selector.top.data, notes: selector.notes };
  });
  return { withheld: [...withheld], layers };
}
