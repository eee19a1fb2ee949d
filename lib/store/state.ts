import { formatIssue } from "../issues/config-error.js";
import type { Issue } from "../issues/issue.js";
import type { Layer } from "../load/layer.js";
import type { Loader } from "../load/loader.js";
import type { LoadResult } from "../load/result.js";
import { isWritable } from "../load/source.js";
import type { Cell, Override } from "./cell.js";
import { Cells } from "./cells.js";
import { Receivers } from "./receivers.js";
import type { StoreOptions } from "./types.js";

/** Who makes a commit. Only the program's own announce an entry that they leave equal. */
export type Cause = "program" | "silent" | "sources";

/** All that one store knows. The other modules of this folder are functions over it. */
export class State {
  readonly cells: Cells;
  readonly root: Cell;
  readonly receivers = new Receivers((error) => this.reportError(error));

  /** The last good load. */
  results: readonly LoadResult[] = [];
  layers: readonly Layer[] = [];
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
  /** Counts the changes that subscribers were not told of. */
  silentChanges = 0;
  /** Called when the program has changed something aloud. */
  afterWrite: (() => void) | undefined = undefined;

  #warned = new Set<string>();

  constructor(
    readonly loader: Loader,
    readonly options: StoreOptions,
  ) {
    this.cells = new Cells(loader.layout);
    this.root = this.cells.at(loader.layout.root);
  }

  causeOfWrite(silent: boolean): Cause {
    return silent || this.silent ? "silent" : "program";
  }

  cellAt(path: string): Cell {
    return this.cells.at(this.loader.nodeAt(path));
  }

  /** An entry's override, but for its stubs and what was written over them, which are not saved. */
  underStubs(cell: Cell): Override | undefined {
    const [first] = this.stubs.get(cell) ?? [];
    return first ? first.under : cell.override;
  }

  /** The position of the layer that saves go to, or -1. */
  writableRank(layers = this.layers): number {
    return layers.findLastIndex(({ source }) => isWritable(source));
  }

  /** The layers that show under an override. After `unset`, the writable one does not. */
  layersUnder(override: Override | undefined, layers = this.layers): readonly Layer[] {
    if (override?.action === "stub") return this.layersUnder(override.under, layers);
    const hides = override?.action === "remove" || override?.action === "replace";
    if (!hides || override.done) return layers;
    const hidden = this.writableRank(layers);
    return layers.filter((_, rank) => rank !== hidden);
  }

  /** Whether the last load had warnings. */
  get hasWarnings(): boolean {
    return this.#warned.size > 0;
  }

  /** Passes on the warnings of a load, but for those that the load before it had too. */
  reportWarnings(warnings: readonly Issue[]): void {
    const before = this.#warned;
    if (!before.size && !warnings.length) return;
    this.#warned = new Set(warnings.map(formatIssue));
    for (const issue of warnings) if (!before.has(formatIssue(issue))) this.warn(issue);
  }

  warn(issue: Issue): void {
    if (this.options.onWarning) this.options.onWarning(issue);
    else console.warn(`Configuration warning: ${formatIssue(issue)}`);
  }

  reportError(thrown: unknown): void {
    const error = thrown instanceof Error ? thrown : new Error(String(thrown), { cause: thrown });
    try {
      (this.options.onError ?? console.error)(error);
    } catch (failure) {
      // Its caller is a watcher or a queue, which must go on.
      console.error(failure);
    }
  }
}
