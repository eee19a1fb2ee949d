import { type Edit, editsBetween } from "../data/edits.js";
import { equal, isRecord, stringify, valueAt } from "../data/plain.js";
import type { ConfigError } from "../issues/config-error.js";
import { advise } from "../issues/wording.js";
import { homeOf, type Layer, sectionOf, withoutWritable } from "../load/layer.js";
import type { Loader } from "../load/loader.js";
import { type Traced, trace } from "../load/trace.js";
import type { SettingNode } from "../schema/setting.js";
import { same } from "../schema/values.js";
import type { WriteOptions } from "../schema/write-options.js";
import { type Change, IN_FULL, record } from "./change.js";
import { encode } from "./encode.js";
import { meets } from "./expected.js";
import { inPlaceOfFallback } from "./fallbacks.js";
import { usualKeyCases } from "./key-case.js";
import { keysGiving, keysTo } from "./keys.js";
import { cannotSave, type Encoding, isPassing, whyNotRemovable } from "./position.js";
import { withoutOvertaken } from "./rebase.js";
import { neighboursIn } from "./spelling.js";
import type { Trial } from "./trial.js";

/** What the program has done to one entry, and wants saved. */
export interface Unsaved {
  readonly node: SettingNode;
  readonly change?: Change | undefined;
  /** What an earlier save left as an override. */
  readonly shadowed?: Change | undefined;
  /** What the writable source has for the entry is to go, before any change is made. */
  readonly unset?: boolean;
  /** The program has `set` the entry, and so means all of its value. */
  readonly pinned?: boolean;
  /** The file and profile that the change was made under. */
  readonly home?: string;
  /** If an autosave of it has failed: the source's layers then, and what the program has changed since. */
  readonly failed?:
    | { readonly over: readonly Layer[]; readonly since: Change | undefined }
    | undefined;
  /** The change was made to what the layers up to the writable one give, not to what all do. */
  readonly direct?: boolean;
}

/** The ways to write an entry, from the one that disturbs least. */
const WAYS = ["changedKeys", "wholeEntry", "jsonText"] as const;

/** The edits that save one entry into the data that the writable source holds now. */
export class EntryPlan {
  /** The change, less what somebody has set since its autosave failed. */
  readonly change: Change | undefined;
  edits: readonly Edit[] = [];
  encoding!: Encoding;
  /** The value that the layers give before the save. */
  readonly shown: Traced;
  readonly #stored: Traced;
  readonly #lower: Traced;
  #expected: ReturnType<typeof encode>["expected"];
  #way = -1;
  /** Whether every way has been tried. */
  isSpent = false;

  constructor(
    private readonly planner: Planner,
    readonly unsaved: Unsaved,
  ) {
    const { loader, before } = planner;
    const { node, unset, home, direct } = unsaved;
    if (home !== undefined && home !== homeOf(before.target)) {
      const reason = `it was changed while another file or profile was in force${advise(". Go back to that one, or revert it and make the change again")}`;
      throw cannotSave(node.path, before.target, reason);
    }
    const traceIn = (layers: readonly Layer[]): Traced =>
      trace(loader, node, unset ? withoutWritable(layers, before.target) : layers);
    const hasHigher = before.higher.some(({ rawValues }) => rawValues.has(node.combinedBy ?? node));
    this.#stored = traceIn(before.stored);
    this.#lower = traceIn(before.stored.slice(0, -1));
    this.shown = hasHigher && !direct ? traceIn(before.layers) : this.#stored;
    this.change = this.#stillWanted();
    if (this.change && node.fallsBackOn && !this.shown.given && node.options.file !== false) {
      this.change = inPlaceOfFallback(node.field, this.change);
      const reason = `it keeps a part of what its fallback gives${advise(". Set a value that has none of that, or give the entry in a source")}`;
      if (!this.change) throw cannotSave(node.path, before.target, reason);
    }
    this.tryNextWay();
  }

  /** Plans the entry with the next of the ways to write it. Returns false if none is left. */
  tryNextWay(): boolean {
    const { loader, before, styleOf } = this.planner;
    const { target } = before;
    const { node, unset, pinned = false } = this.unsaved;
    const way = WAYS[++this.#way];
    this.isSpent = !way || (way === "jsonText" && !target.readOptions.text);
    if (this.isSpent) return false;

    const keys = keysTo(loader, node, target, styleOf);
    const old = valueAt(target.data, keys);
    this.encoding = {
      entry: node.path,
      target,
      style: styleOf(node),
      spellings: [],
      neighbourOf: (field) => this.planner.neighbourOf(node, field),
      pinned,
      wasShadowed: !!this.unsaved.shadowed,
      rewrites: way !== "changedKeys",
      faults: () => before.faults,
      originalsOf: (value) => this.planner.originalsOf(value),
    };
    const at = {
      encoding: this.encoding,
      field: node.field,
      path: node.path,
      keys,
      raw: unset ? undefined : old,
      neighbour: old,
      shown: this.shown,
      stored: this.#stored,
      lower: this.#lower,
      originals: [],
      // A table with combine: "replace" hides the lower one, so what was set unchanged is written too.
      whole: !!node.combinedBy && pinned && !this.change && old === undefined,
      secret: node.secret,
    };
    const encoded = encode(at, this.change);
    const isNested = isRecord(encoded.data) || Array.isArray(encoded.data);
    // JSON keeps the types and keys that separate texts would lose.
    const data = way === "jsonText" && isNested ? stringify(encoded.data) : encoded.data;
    this.#expected = encoded.expected;

    const version = [...sectionOf(target.description), "$version"];
    const others = unset || data === undefined ? keysGiving(loader, node, target, styleOf) : [];
    const edits: Edit[] = [
      ...editsBetween(old, data, keys).filter(({ path }) => !equal(path, version)),
      ...others.filter((path) => !equal(path, keys)).map((path) => ({ path, value: undefined })),
    ];
    const { spellings } = this.encoding;
    this.edits = edits.map((edit, index) =>
      index || !spellings.length ? edit : { ...edit, spellings },
    );
    return true;
  }

  /** Whether the entry loads as it should from what a save would store. */
  isMetBy(after: Trial): boolean {
    const { loader } = this.planner;
    const { node, unset } = this.unsaved;
    const { change, shown } = this;
    if (unset && !change) return !after.own.some(({ rawValues }) => rawValues.has(node));
    if (after.skips(node)) return false;
    if (meets(this.#expected, trace(loader, node, after.stored))) return true;
    // Some values make sense only with the higher layers, such as a union whose tag is in a variable.
    if (!change || same(node.field, shown.value, change.value)) return false;
    return (
      !this.#stored.structure &&
      same(node.field, change.value, trace(loader, node, after.layers).value)
    );
  }

  /** The error for an entry that no way has worked for. */
  get refusal(): ConfigError {
    const { target } = this.planner.before;
    const { givers } = this.#lower;
    const { path, field } = this.unsaved.node;
    const { storedAs = "this source" } = target.description;
    const written = target.readOptions.text
      ? `this format keeps only text, so the value would load as another${advise(". Use a typed format")}`
      : `${storedAs} cannot hold the value of ${path}, which would load as another`;
    const merges = !!this.#lower.structure;
    if (givers[0] && !merges && field.options.combine) {
      const reason = `${givers[0].readOptions.source} gives a value that, by the option combine, this source cannot take away${advise(". Change it there")}`;
      return cannotSave(path, target, reason);
    }
    return cannotSave(
      path,
      target,
      givers.length && merges ? whyNotRemovable(target, givers) : written,
    );
  }

  /** Where a person has set a key since its autosave failed, the later edit wins. */
  #stillWanted(): Change | undefined {
    const { loader, before } = this.planner;
    const { node, change, failed } = this.unsaved;
    if (!change || !failed || !before.target.rawValues.has(node)) return change;
    const [then, now] = [failed.over, before.own].map((layers) =>
      trace(loader, node, [...withoutWritable(before.stored, before.target), ...layers]),
    ) as [Traced, Traced];
    const inputs = [now.inputs(), then.inputs()];
    const later = record(node.field, {
      before: then.value,
      after: now.value,
      written: IN_FULL,
      inputs,
    });
    const stillLater = later && withoutOvertaken(node.field, later, failed.since);
    return withoutOvertaken(node.field, change, stillLater);
  }
}

/** What all the entries of one save share. */
export class Planner {
  readonly neighbourOf: ReturnType<typeof neighboursIn>;
  readonly #keyIndexes = new Map();
  #usualKeyCase: ReturnType<typeof usualKeyCases> | undefined;
  #passing: Traced[] | undefined;

  constructor(
    readonly loader: Loader,
    readonly before: Trial,
  ) {
    this.neighbourOf = neighboursIn(loader.layout.nodes, before.target);
  }

  /** How the key of an entry or table, and the keys inside it, are written. */
  readonly styleOf = (node: SettingNode): WriteOptions => {
    const { target, stored } = this.before;
    const { byName } = target.readOptions;
    let { keyCase } = target.source;
    const guessed = !keyCase;
    if (guessed && !byName) {
      this.#usualKeyCase ??= usualKeyCases(this.loader, stored);
      keyCase = this.#usualKeyCase(node);
    }
    return { keyCase, guessed, byName, reveal: true, keyIndexes: this.#keyIndexes };
  };

  /** The tables, maps and lists that equal a value, in the entries that variables, flags or links give. */
  originalsOf(value: object): Traced[] {
    const { layers } = this.before;
    const withParts = (traced: Traced): Traced[] =>
      traced.parts.size ? [traced, ...[...traced.parts.values()].flatMap(withParts)] : [];
    const passing = layers.filter(({ readOptions }) => isPassing(readOptions));
    this.#passing ??= this.loader.layout.nodes
      .filter((node) => passing.some(({ rawValues }) => rawValues.has(node)) && !node.isTable)
      .flatMap((node) => withParts(trace(this.loader, node, layers)));
    return this.#passing.filter((traced) => equal(plain(traced.value), plain(value)));
  }
}

/** A value with its secrets left out, as two equal ones are not the same object. */
function plain(value: unknown): unknown {
  return JSON.parse(stringify(value) ?? "null");
}
