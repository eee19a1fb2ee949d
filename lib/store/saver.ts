import { ConfigError } from "../issues/config-error.js";
import { type Layer, withoutWritable } from "../load/layer.js";
import { resultAfter, shadowedAfter } from "../save/absorb.js";
import type { Change } from "../save/change.js";
import { errorFor, saveInParts, tiedByRules } from "../save/in-parts.js";
import { afterSave, type Override } from "../save/override.js";
import { saveWith } from "../save/save.js";
import { type Verified, verify } from "../save/verify.js";
import type { SettingNode } from "../schema/setting.js";
import { adopt } from "./adopt.js";
import type { Cell } from "./cell.js";
import { commit } from "./commit.js";
import { Queue } from "./queue.js";
import { SaveReport } from "./save-report.js";
import type { State } from "./state.js";
import { whileLocked } from "./transaction.js";

/** The overrides that one save is to write. */
type Pending = ReadonlyMap<SettingNode, Override>;

/** A save that failed. */
interface Setback {
  readonly error: ConfigError;
  /** The source could not even be read, so no other entry would have fared better. */
  readonly sourceWide: boolean;
  /** The source's layers as the save saw them. */
  readonly over: readonly Layer[];
}

/** Saves a store's overrides, one save at a time. */
export class Saver {
  readonly queue = new Queue();
  readonly report: SaveReport;
  /** Told when a save has changed the source. `overlapped` says that a reload came in between. */
  onSaved: (overlapped: boolean) => Promise<void> | undefined = () => undefined;
  /** For each entry that an autosave failed for: which write, over what data, and with what message. */
  readonly #failed = new Map<
    SettingNode,
    { serial: number; over: readonly Layer[]; message: string }
  >();
  #autosaveWaiting = false;
  #closed = false;

  constructor(private readonly state: State) {
    this.report = new SaveReport(state);
    if (!state.options.autosave) return;
    state.afterCommit.push((cause) => {
      if (cause === "program") this.#closed ? this.report.warnOfUnsaved() : this.#autosave();
    });
  }

  /** Saves all overrides, or none. */
  save(): Promise<void> {
    return this.queue.add(async () => {
      const pending = this.state.unsaved(false);
      const failure = await this.#attempt(pending);
      const error = this.report.ended(failure ? [{ nodes: [...pending.keys()], ...failure }] : []);
      if (error) throw error;
    });
  }

  /** Tries again what an autosave could not write. */
  retry(): void {
    if (this.#failed.size && !this.#closed) this.#autosave();
  }

  /** Resolves when the saves so far are done, and what failed has had a last try. */
  async close(): Promise<void> {
    const isFirst = !this.#closed;
    this.#closed = true;
    await this.queue.drain();
    if (isFirst && this.#failed.size) this.#autosave();
    await this.queue.drain();
  }

  /** Saves soon. All commits until then share the one save. */
  #autosave(): void {
    if (this.#autosaveWaiting) return;
    this.#autosaveWaiting = true;
    const run = async (): Promise<void> => {
      await undefined;
      this.#autosaveWaiting = false;
      await this.#saveAllThatCan(this.state.unsaved(true));
    };
    this.queue.add(run).catch((error) => this.state.reportError(error));
  }

  async #saveAllThatCan(pending: Pending): Promise<void> {
    const { state } = this;
    for (const [node, { serial }] of this.#failed) {
      if (pending.get(node)?.serial !== serial) this.#failed.delete(node);
    }
    if (!pending.size) return;

    const over = new Map<SettingNode, readonly Layer[]>();
    const valueAt = (node: SettingNode): unknown => state.cells.at(node).read();
    const groups = whileLocked(state, () => tiedByRules([...pending.keys()], valueAt));
    const failures = await saveInParts(groups, async (nodes) => {
      const failure = await this.#attempt(
        new Map(nodes.map((node) => [node, pending.get(node) as Override])),
      );
      if (failure) for (const node of nodes) over.set(node, failure.over);
      return failure;
    });

    const error = this.report.ended(failures);
    let isNews = false;
    for (const { nodes, error: cause } of failures) {
      for (const node of nodes) {
        const known = this.#failed.get(node);
        const message = errorFor([{ nodes: [node], error: cause }]).message;
        isNews ||= known?.message !== message;
        const { serial } = pending.get(node) as Override;
        this.#failed.set(node, { serial, over: known?.over ?? over.get(node) ?? [], message });
      }
    }
    if (isNews) throw error;
  }

  /** Saves these overrides, all or none. */
  async #attempt(pending: Pending): Promise<Setback | undefined> {
    const { state } = this;
    const { loader, results, writable } = state;
    const hasWork = [...pending.values()].some(({ change, unset }) => change || unset);
    if (writable && !hasWork && !writable.description.outdated) return void this.#absorb(pending);

    const entries = [...pending].map(([node, override]) => {
      const failed = this.#failed.get(node);
      const failedOver = failed?.serial === override.serial ? failed.over : undefined;
      return { ...override, node, unset: !!override.unset, failedOver };
    });
    let seen: readonly Layer[] | undefined;
    let verified: Verified;
    try {
      verified = await saveWith(
        loader,
        () => state.results,
        (trials) => {
          seen = trials.before.own;
          return whileLocked(state, () => verify(loader, trials, entries));
        },
      );
    } catch (error) {
      if (!(error instanceof ConfigError)) throw error;
      const others = writable ? withoutWritable(state.layers, writable) : state.layers;
      const over = seen ?? state.layers.filter((layer) => !others.includes(layer));
      return { error, sourceWide: !seen, over };
    }
    const overlapped = state.results[loader.writableIndex] !== results[loader.writableIndex];
    this.#absorb(pending, verified);
    await this.onSaved(overlapped);
    return undefined;
  }

  /** Makes what was saved part of the writable layer, in place of the overrides. */
  #absorb(pending: Pending, verified?: Verified): void {
    if (!pending.size && !verified) return;
    const { state } = this;
    const { loader } = state;
    const shadowed = new Map<SettingNode, Change | undefined>();
    const rest = ({ node }: Cell, override: Override | undefined): Override | undefined => {
      const saved = pending.get(node);
      if (!saved || !override) return override;
      return afterSave(node.field, override, saved, verified ? shadowed.get(node) : saved.shadowed);
    };

    try {
      let { results } = state;
      if (verified) {
        for (const plan of verified.plans) {
          const { node } = plan.unsaved;
          shadowed.set(node, shadowedAfter(loader, pending.get(node) as Override, plan, verified));
        }
        const held = results[loader.writableIndex] as (typeof results)[number];
        results = results.with(loader.writableIndex, resultAfter(loader, held, verified));
      }
      const overrideOf = (cell: Cell): Override | undefined =>
        state.stubs.get(cell)?.length ? cell.override : rest(cell, cell.override);
      const updates = adopt(state, results, { overrideOf });

      // Older overrides wait under stubs and silent changes, and must not bring back what is saved.
      for (const [node, { serial }] of pending) {
        const cell = state.cells.at(node);
        const { stub } = state.stubs.get(cell)?.[0] ?? {};
        if (stub) stub.under = rest(cell, stub.under);
        if (state.unannounced.has(cell))
          state.unannounced.set(cell, rest(cell, state.unannounced.get(cell)));
        cell.savedSerial = serial;
        this.#failed.delete(node);
      }
      commit(state, updates, "sources");
    } catch (error) {
      // The save itself has succeeded.
      state.reportError(error);
    }
  }
}
