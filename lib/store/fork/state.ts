import type { ValueAt } from "../../load/fallbacks.js";
import { type Layer, withoutWritable, writableIn } from "../../load/layer.js";
import type { Origin } from "../../load/origins.js";
import { givesValue, type Override } from "../../save/override.js";
import { unsetParts } from "../../save/parts.js";
import { Checker } from "../../schema/checker.js";
import { inOrderOf } from "../../schema/key-order.js";
import type { ParsedInputs } from "../../schema/parsed-inputs.js";
import type { SettingNode } from "../../schema/setting.js";
import { reuse } from "../../schema/values.js";
import type { Announcer, Cell } from "../cell.js";
import { announce } from "../commit.js";
import { derive } from "../derive.js";
import { entryOf } from "../entry.js";
import { explain } from "../explain.js";
import { followFallbacks } from "../fallbacks.js";
import { batchInAll, untrackedInAll } from "../signals.js";
import { type Cause, type Follower, State } from "../state.js";
import { updateUnder } from "../updates.js";
import { ForkCells } from "./cells.js";
import { ForkEntry } from "./entry.js";

type Values = ReadonlyMap<Cell, unknown>;

/**
 * The state of a fork, whose only source is its parent. It catches up with the parent when it is
 * used. Only while it has receivers does the parent tell it of commits.
 */
export class ForkState extends State {
  declare readonly cells: ForkCells;
  /** The parent's counts when it last caught up. */
  #commitsSeen: number;
  #silentSeen: number;
  #listeners = 0;
  /** What `#overrideUnder` gave when the fork was closed. */
  #lastOverrides: Map<SettingNode, Override | undefined> | undefined;
  #detach: (() => void) | undefined;

  constructor(override readonly parent: State) {
    parent.catchUp();
    super(parent.loader, parent.options, new ForkCells(parent));
    this.cells.stubs = this.stubs;
    this.#commitsSeen = parent.commits;
    this.#silentSeen = parent.silentChanges;
    this.layers = parent.layers;
  }

  get closed(): boolean {
    return !!this.cells.last;
  }

  override catchUp(anyway = false): void {
    const { parent } = this;
    if (this.locked || this.closed) return;
    parent.catchUp();
    if (parent.commits === this.#commitsSeen && !anyway) return;
    this.commits++;
    this.silentChanges += parent.silentChanges - this.#silentSeen;
    this.#commitsSeen = parent.commits;
    this.#silentSeen = parent.silentChanges;
    this.layers = parent.layers;

    // A rule that the new values break is for `status` to show, and for `apply` to throw.
    const checker = Checker.lenient(this.loader);
    const { made } = this.cells;
    const updates = untrackedInAll(() => {
      const entries = made.filter(({ node }) => !node.isTable);
      const all = entries.map((cell) => updateUnder(this, cell, cell.override, checker));
      followFallbacks(this, all, checker);
      return all;
    });
    for (const { cell, value, inputs, override } of updates) {
      if (value === undefined && checker.findings?.spoils(cell.node.path)) continue;
      cell.override = override;
      cell.inputs = inputs;
      cell.assign(inOrderOf(reuse(cell.node.field, cell.value, value), value));
      if (this.#detach || this.unannounced.has(cell)) continue;
      const under = parent.cells.at(cell.node);
      cell.told = !override && parent.isUnannounced(under) ? under.told : cell.value;
    }
    for (const cell of made) cell.outdate();
  }

  override valueUnder(
    node: SettingNode,
    override: Override | undefined,
    layers: readonly Layer[],
    checker: Checker,
    valueAt?: ValueAt,
  ): unknown {
    const { inputs } = this.parent.cells.at(node);
    if (this.#readsSources(node, override)) {
      checker.remembered = [inputs, ...checker.remembered];
      const hidden = this.#overrideUnder(node)?.unset && writableIn(layers);
      const shown = hidden ? withoutWritable(layers, hidden) : layers;
      return super.valueUnder(node, override, shown, checker, valueAt);
    }
    checker.inputs = inputs;
    return this.cells.inherited(node);
  }

  override originsUnder(cell: Cell, keys: readonly string[], unset: boolean): Origin[] {
    const { parent } = this;
    if (unset || this.#readsSources(cell.node, cell.override))
      return super.originsUnder(cell, keys, unset || !!this.#overrideUnder(cell.node)?.unset);
    const under = { state: parent, cell: parent.cells.at(cell.node), steps: keys };
    const { shadowed, ...winner } = explain(under);
    return [winner, ...shadowed];
  }

  override get knownInputs(): ParsedInputs[] {
    return [...super.knownInputs, ...this.parent.knownInputs];
  }

  override isUnannounced(cell: Cell): boolean {
    const { parent } = this;
    return super.isUnannounced(cell) || parent.isUnannounced(parent.cells.at(cell.node));
  }

  override followCommits(): void {
    super.followCommits();
    if (!this.closed) this.parent.followCommits();
  }

  override makeEntry(cell: Cell): Announcer {
    const { parent } = this;
    const withFallbacks = this.loader.layout.withFallbacks.filter((node) => node.isIn(cell.node));
    const fromSources = derive<Values>(this, (last) =>
      this.#valuesFromSources(cell, withFallbacks, last),
    );
    return new ForkEntry(this, cell, () => {
      if (this.closed) return;
      entryOf(parent, parent.cells.at(cell.node)).value;
      fromSources.value;
    });
  }

  override onChange(cell: Cell | undefined, receiver: (...args: never[]) => unknown): () => void {
    return this.#attached(super.onChange(cell, receiver));
  }

  override addFollower(follower: Follower): () => void {
    return this.#attached(super.addFollower(follower));
  }

  /** Stops following the parent, and keeps the values as they are. */
  close(): void {
    if (this.closed) return;
    this.catchUp();
    this.cells.last = this.parent.root.read();
    const { withFallbacks } = this.loader.layout;
    this.#lastOverrides = new Map(withFallbacks.map((node) => [node, this.#overrideUnder(node)]));
    this.#detach?.();
    // Each subscriber finds the same value, and lets go of the parent.
    batchInAll(() => {
      for (const cell of this.cells.made) if (!this.isUnannounced(cell)) cell.entry?.announce({});
    });
  }

  /** Whether an entry's value is not the parent's: it is unset here, or its fallback is in force. */
  #readsSources(node: SettingNode, override: Override | undefined): boolean {
    if (override?.unset) return true;
    return !!node.fallsBackOn && !givesValue(this.#overrideUnder(node));
  }

  /** The nearest override that sets or unsets an entry with a fallback, in the stores under this. */
  #overrideUnder(node: SettingNode): Override | undefined {
    if (!node.fallsBackOn) return;
    if (this.#lastOverrides) return this.#lastOverrides.get(node);
    const { parent } = this;
    const { override } = parent.cells.at(node);
    if (givesValue(override) || override?.unset) return override;
    return #overrideUnder in parent ? parent.#overrideUnder(node) : undefined;
  }

  /**
   * Follows the entries in a cell that are unset or have a fallback, since those can change while
   * the parent's values stay the same. Returns `last` unless one has, and not silently.
   */
  #valuesFromSources(
    cell: Cell,
    withFallbacks: readonly SettingNode[],
    last: Values | undefined,
  ): Values {
    const { parent, cells } = this;
    this.catchUp();
    // An unset need not change the value, so only the commit tells of it.
    super.followCommits();
    const made = cell.node.isTable ? cells.made.filter(({ node }) => node.isIn(cell.node)) : [cell];
    const inside = [...made.filter(unsetsAny), ...withFallbacks.map((node) => cells.at(node))];
    if (inside.length && !this.closed) parent.followCommits();
    const isOld = (inner: Cell): boolean =>
      Object.is(inner.value, last?.get(inner)) ||
      (unsetsAny(inner) ? this.unannounced.has(inner) : this.isUnannounced(inner));
    return last && inside.every(isOld) ? last : new Map(inside.map((one) => [one, one.value]));
  }

  /** Has the parent tell of its commits until the last listener is removed. */
  #attached(remove: () => void): () => void {
    this.catchUp();
    if (!this.#listeners++ && !this.closed) {
      this.#detach = this.parent.addFollower((cells, cause) => this.#hear(cells, cause));
    }
    let removed = false;
    return () => {
      remove();
      if (removed) return;
      removed = true;
      if (--this.#listeners) return;
      this.#detach?.();
      this.#detach = undefined;
    };
  }

  #hear(theirs: readonly Cell[], cause: Cause): void {
    const { parent } = this;
    if (cause === "silent") return;
    const following = this.loader.layout.withFallbacks.filter(
      (other) => !parent.unannounced.has(parent.cells.at(other)),
    );
    // What is unset here follows the sources, even where the parent's overrides hide them.
    const unset = cause === "sources" ? this.cells.made.filter(unsetsAny) : [];
    const nodes = new Set([...[...theirs, ...unset].map(({ node }) => node), ...following]);
    const cells = [...nodes].map((node) => this.cells.at(node));
    this.catchUp();
    const news = cells.filter((cell) => cell.told !== cell.value && !this.unannounced.has(cell));
    if (news.length || this.followers.length) announce(this, news, cause);
  }
}

/** Whether an entry, or a part of it, is unset. */
function unsetsAny({ override }: Cell): boolean {
  return !!override?.unset || unsetParts(override?.change).length > 0;
}
