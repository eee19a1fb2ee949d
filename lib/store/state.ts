import { formatIssue } from "../issues/config-error.js";
import type { Issue } from "../issues/issue.js";
import { isError } from "../issues/realms.js";
import type { ValueAt } from "../load/fallbacks.js";
import { type Layer, withoutWritable, writableIn } from "../load/layer.js";
import type { Loader } from "../load/loader.js";
import { type Origin, originsOf } from "../load/origins.js";
import { originsOfPart } from "../load/part-origins.js";
import { resolve } from "../load/resolve.js";
import type { LoadResult } from "../load/result.js";
import type { Override } from "../save/override.js";
import type { Checker } from "../schema/checker.js";
import type { ParsedInputs } from "../schema/parsed-inputs.js";
import type { SettingNode } from "../schema/setting.js";
import type { Receiver } from "../schema/types.js";
import type { Announcer, Cell } from "./cell.js";
import { Cells } from "./cells.js";
import { Receivers } from "./receivers.js";
import { Trigger } from "./signals.js";
import type { StoreOptions } from "./types.js";

/** Who makes a commit. Only the program's own announce an entry that they leave equal. */
export type Cause = "program" | "silent" | "sources";

/** Told of each commit, with the entries that are about to be announced. */
export type Follower = (cells: readonly Cell[], cause: Cause) => void;

/** All that one store knows. The other modules of this folder are functions over it. */
export class State {
  /** The store that a fork lies over. */
  declare readonly parent: State | undefined;
  readonly root: Cell;
  readonly receivers = new Receivers((error) => this.reportError(error));

  /** The last good load. */
  results: readonly LoadResult[] = [];
  layers: readonly Layer[] = [];
  /** The file and profile that a save would go to. */
  home = "";
  /** The entries with a silent change, each with the override that it had before. */
  readonly unannounced = new Map<Cell, Override | undefined>();
  /** The entries that have ever had a silent change announced. */
  readonly onceSilent = new Set<Cell>();
  /** The stubs of each entry that are not restored yet, from the oldest. */
  readonly stubs = new Map<Cell, Override[]>();
  /** Whether the code that is running is inside `silently`. */
  silent = false;
  /** Whether a recipe or rule is running, during which nothing may be written. */
  locked = false;
  /** Whether anybody has asked for the entry of a table. */
  hasTableEntries = false;
  /** Counts the commits and announcements, so that a fork can tell that it is behind. */
  commits = 0;
  /** Counts the commits that subscribers were not told of. */
  silentChanges = 0;
  /** Called at each commit, before any effect or receiver. Most stores have none. */
  readonly afterCommit: ((cause: Cause) => void)[] = [];

  /** The forks that have receivers. */
  followers: readonly Follower[] = [];

  #warned: ReadonlySet<string> | undefined;
  #committed: Trigger | undefined;

  constructor(
    readonly loader: Loader,
    readonly options: StoreOptions,
    readonly cells = new Cells(loader.layout.nodes.length),
  ) {
    this.root = cells.at(loader.layout.root);
  }

  /** Brings the values up to date before they are used. Only a fork's can be behind. */
  catchUp(): void {}

  /** Makes the entry of a cell, where that is not the usual kind. */
  makeEntry?(cell: Cell): Announcer;

  /** An entry's value without its override, from the layers that show under that. */
  valueUnder(
    node: SettingNode,
    _override: Override | undefined,
    layers: readonly Layer[],
    checker: Checker,
    valueAt?: ValueAt,
  ): unknown {
    return resolve(node, layers, checker, valueAt);
  }

  /** What gives an entry, or the part at `keys`, a value without its override. The first is in force. */
  originsUnder({ node, override }: Cell, keys: readonly string[], unset: boolean): Origin[] {
    const { loader, writable, cells } = this;
    const layers =
      unset && writable ? withoutWritable(this.layers, writable) : this.layersUnder(override);
    return keys.length
      ? originsOfPart(loader, node, layers, keys)
      : originsOf(loader, node, layers, (other) => cells.valueAt(other));
  }

  /** The inputs of all parsed values. */
  get knownInputs(): ParsedInputs[] {
    return this.cells.made.flatMap(({ inputs }) => inputs ?? []);
  }

  /** Whether an entry has a silent change. */
  isUnannounced(cell: Cell): boolean {
    return this.unannounced.has(cell);
  }

  /** Subscribes the running effect to every commit that is not silent. */
  followCommits(): void {
    if (!this.#committed) {
      const committed = new Trigger();
      this.#committed = committed;
      this.afterCommit.push((cause) => cause !== "silent" && committed.fire());
    }
    this.#committed.follow();
  }

  /** Adds a receiver for an entry or table, or for the whole store. Returns what removes it. */
  onChange(cell: Cell, receiver: Receiver): () => void;
  onChange(cell: Cell | undefined, receiver: (...args: never[]) => unknown): () => void;
  onChange(cell: Cell | undefined, receiver: (...args: never[]) => unknown): () => void {
    this.catchUp();
    return this.receivers.add(cell, receiver);
  }

  /** Adds a function to `followers`. Returns what removes it. */
  addFollower(follower: Follower): () => void {
    this.followers = [...this.followers, follower];
    return () => {
      this.followers = this.followers.filter((other) => other !== follower);
    };
  }

  causeOfWrite(silent: boolean): Cause {
    return silent || this.silent ? "silent" : "program";
  }

  cellAt(path: string): Cell {
    return this.cells.at(this.loader.nodeAt(path));
  }

  /** The overrides that a save has yet to deal with. An autosave takes them as last announced. */
  unsaved(onlyAnnounced: boolean): Map<SettingNode, Override> {
    const unsaved = new Map<SettingNode, Override>();
    for (const cell of this.cells.made) {
      // Neither a stub nor what is written over it is saved.
      const { stub } = this.stubs.get(cell)?.[0] ?? {};
      let override = stub ? stub.under : cell.override;
      if (onlyAnnounced && this.unannounced.has(cell)) {
        override = stub ? undefined : this.unannounced.get(cell);
      }
      const isSaved = (override?.serial ?? 0) <= cell.savedSerial;
      if (override && !isSaved && cell.node.options.file !== false)
        unsaved.set(cell.node, override);
    }
    return unsaved;
  }

  /** The layer that saves go to. */
  get writable(): Layer | undefined {
    return writableIn(this.layers);
  }

  /** The layers that show under an override. After `unset`, the writable one does not. */
  layersUnder(override: Override | undefined, layers = this.layers): readonly Layer[] {
    if (override?.stub) return this.layersUnder(override.stub.under, layers);
    const hidden = override?.unset ? writableIn(layers) : undefined;
    return hidden ? withoutWritable(layers, hidden) : layers;
  }

  /** Whether the last load had warnings. */
  get hasWarnings(): boolean {
    return !!this.#warned?.size;
  }

  /** Passes on the warnings of a load, but for those that the load before it had too. */
  reportWarnings(warnings: readonly Issue[]): void {
    const before = this.#warned;
    if (!before?.size && !warnings.length) return;
    this.#warned = new Set(warnings.map(formatIssue));
    for (const issue of warnings) if (!before?.has(formatIssue(issue))) this.warn(issue);
  }

  warn(issue: Issue): void {
    if (this.options.onWarning) this.options.onWarning(issue);
    else console.warn(`Configuration warning: ${formatIssue(issue)}`);
  }

  reportError(thrown: unknown): void {
    const error = isError(thrown) ? thrown : new Error(String(thrown), { cause: thrown });
    try {
      (this.options.onError ?? console.error)(error);
    } catch (failure) {
      // Its caller is a watcher or a queue, which must go on.
      console.error(failure);
    }
  }
}
