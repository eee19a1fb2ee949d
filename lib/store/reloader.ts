import { ConfigError } from "../issues/config-error.js";
import { lookupsChanged, readSources } from "../load/load.js";
import { type LoadResult, runAwaiting } from "../load/result.js";
import type { Source } from "../load/source.js";
import { givesValue, type Override } from "../save/override.js";
import { adopt } from "./adopt.js";
import type { Cell } from "./cell.js";
import { commit, type Update } from "./commit.js";
import type { Queue } from "./queue.js";
import { batchInAll, Trigger } from "./signals.js";
import type { State } from "./state.js";
import type { Status } from "./types.js";

/** Reloads a store, on demand and when its sources change. */
export class Reloader {
  #status: Status = Object.freeze({ loadedAt: new Date() });
  readonly #statusChanged = new Trigger();
  /** The sources whose latest data has not been adopted. */
  #stale: readonly Source[] = [];
  #stops: (() => unknown)[] = [];
  #started = 0;
  #settled = 0;
  #saves = 0;
  /** The calls of `reload()` still reading. While there is one, a watched reload asks the servers too. */
  #demands = 0;
  #closed = false;
  #retrying = false;
  /** Whether the last reload may have failed only because of an override. */
  #blocked = false;

  constructor(
    private readonly state: State,
    private readonly saves: Queue,
    /** Called after each reload, as what a save failed for may have been mended. */
    private readonly onReloaded: () => void,
  ) {}

  /** How the last load went. Reading it subscribes the running effect. */
  get status(): Status {
    this.#statusChanged.follow();
    return this.#status;
  }

  async reload(sources = this.state.loader.sources, watched = false): Promise<void> {
    const { state } = this;
    const { loader } = state;
    const ticket = ++this.#started;
    this.#stale = this.#stale.length ? [...new Set([...sources, ...this.#stale])] : sources;
    const read = (previous: readonly LoadResult[], stale: readonly Source[]) =>
      runAwaiting(readSources(loader, previous, stale, !this.#demands));

    if (!watched) this.#demands++;
    try {
      const saves = this.#saves;
      const results = await read(state.results, this.#stale);
      if (saves === this.#saves) return this.#adopt(results, ticket, watched);
      // A read that began before a save would bring the old value back. While it is made again,
      // further saves wait, or a busy autosave could keep a slow reload from ever ending.
      const writable = loader.sources.slice(loader.writableIndex, loader.writableIndex + 1);
      await this.saves.add(async () => this.#adopt(await read(results, writable), ticket, watched));
    } finally {
      if (!watched) this.#demands--;
    }
  }

  #adopt(results: readonly LoadResult[], ticket: number, watched: boolean): void {
    const { state } = this;
    if (ticket < this.#settled || (watched && this.#closed)) return;
    this.#settled = ticket;
    this.onReloaded();

    let updates: Update[];
    try {
      updates = adopt(state, results, {
        onlyNews: watched && !this.#demands,
        overrideOf: unpinnedIfSaved,
      });
    } catch (error) {
      if (error instanceof ConfigError) this.#fail(error, results);
      throw error;
    }
    if (ticket === this.#started) this.#stale = [];
    this.#blocked = false;
    this.#publish(updates, { loadedAt: new Date() });
  }

  #fail(error: ConfigError, results: readonly LoadResult[]): void {
    const { state } = this;
    const isRetry = this.#retrying && error.message === this.#status.error?.message;
    if (!isRetry) this.#publish([], { ...this.#status, error });
    this.#blocked =
      !results.some(({ errors }) => errors.length) &&
      state.cells.made.some(({ override }) => givesValue(override) || override?.unset);
    if (this.#blocked && state.options.watch && !state.afterCommit.includes(this.#retry)) {
      state.afterCommit.push(this.#retry);
    }
  }

  /** An edit that was refused may fit once the program has changed or reverted an override. */
  readonly #retry = (): void => {
    if (!this.#blocked) return;
    this.#blocked = false;
    queueMicrotask(async () => {
      const known = this.#status.error;
      this.#retrying = true;
      await this.reload([], true).catch((error) => {
        if (error?.message !== known?.message) this.state.reportError(error);
      });
      this.#retrying = false;
    });
  };

  /** Notes that a save has changed the writable source, and reads again what that has outdated. */
  saved(overlapped: boolean): Promise<void> | undefined {
    const { state } = this;
    const { loader, results } = state;
    const index = loader.writableIndex;
    this.#saves++;
    const outdates = loader
      .dependentsOf(index)
      .some((other) => lookupsChanged(loader, results, other));
    if (!overlapped && !outdates) return;
    const stale = overlapped ? loader.sources.slice(index, index + 1) : [];
    return this.reload(stale, true).catch((error) => state.reportError(error));
  }

  watch(): void {
    const { state } = this;
    for (const source of state.loader.sources) {
      const changed = async (): Promise<void> => {
        if (!this.#closed)
          await this.reload([source], true).catch((error) => state.reportError(error));
      };
      const stop = source.watch?.(changed, state.loader);
      if (stop) this.#stops.push(stop);
    }
  }

  async close(): Promise<void> {
    this.#closed = true;
    // Each is called even if another throws.
    await Promise.all(this.#stops.splice(0).map(async (stop) => stop()));
  }

  #publish(updates: readonly Update[], status: Status): void {
    try {
      batchInAll(() => {
        commit(this.state, updates, "sources");
        this.#status = Object.freeze(status);
        this.#statusChanged.fire();
      });
    } catch (error) {
      // The commit stands; it is an effect or receiver that failed.
      this.state.reportError(error);
    }
  }
}

/** A saved value stays pinned only until its source can be loaded again. */
function unpinnedIfSaved({ override, savedSerial }: Cell): Override | undefined {
  return override?.pinned && override.serial <= savedSerial
    ? { ...override, pinned: false }
    : override;
}
