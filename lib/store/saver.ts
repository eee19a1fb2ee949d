import { ConfigError } from "../issues/config-error.js";
import { type Layer, withoutWritable } from "../load/layer.js";
import { errorFor, saveInParts, tiedByRules } from "../save/in-parts.js";
import { changeSince, type Override } from "../save/override.js";
import { saveWith } from "../save/save.js";
import { type Verified, verify } from "../save/verify.js";
import type { SettingNode } from "../schema/setting.js";
import { absorb } from "./absorb.js";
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
  /** For each entry that an autosave failed for: what it held, over what data, and the message. */
  readonly #failed = new Map<
    SettingNode,
    { first: Override; over: readonly Layer[]; told: string }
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
    for (const node of this.#failed.keys()) if (!pending.has(node)) this.#failed.delete(node);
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
        const override = pending.get(node) as Override;
        const told = `${override.serial} ${errorFor([{ nodes: [node], error: cause }]).message}`;
        isNews ||= known?.told !== told;
        // Each write replaces all of a value with no parts, so it wins over what others set before
        // it.
        const continues =
          known && (override.change?.parts || known.first.serial === override.serial);
        const start = continues ? known : { first: override, over: over.get(node) ?? [] };
        this.#failed.set(node, { ...start, told });
      }
    }
    if (isNews) throw error;
  }

  /** Saves these overrides, all or none. */
  async #attempt(pending: Pending): Promise<Setback | undefined> {
    const { state } = this;
    const { loader, results, writable } = state;
    const hasWork = [...pending.values()].some(({ change, unset }) => change || unset);
    if (writable && !hasWork && !writable.description.outdated) return void absorb(state, pending);

    const entries = [...pending].map(([node, override]) => {
      const known = this.#failed.get(node);
      const failed = known && {
        over: known.over,
        since: changeSince(node.field, known.first, override),
      };
      return { ...override, node, unset: !!override.unset, failed };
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
    absorb(state, pending, verified);
    for (const node of pending.keys()) this.#failed.delete(node);
    await this.onSaved(overlapped);
    return undefined;
  }
}
