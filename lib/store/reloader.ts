import { ConfigError } from "../issues/config-error.js";
import { stack } from "../load/load.js";
import { type LoadResult, runAwaiting } from "../load/result.js";
import { givesValue, type Override } from "../save/override.js";
import { Checker } from "../schema/checker.js";
import { adopt } from "./adopt.js";
import type { Cell } from "./cell.js";
import { commit, type Update } from "./commit.js";
import type { Queue } from "./queue.js";
import { hasFailed, Readings, type Round } from "./readings.js";
import { batchInAll, Trigger } from "./signals.js";
import type { State } from "./state.js";
import type { Status } from "./types.js";

/**
 * Why a reload runs: the program's call, a change in a source, or another try at what has failed.
 */
type Occasion = "demand" | "news" | "retry";

/** Reloads a store, on demand and when its sources change. */
export class Reloader {
  #status: Status = Object.freeze({ loadedAt: new Date() });
  readonly #statusChanged = new Trigger();
  readonly #readings: Readings;
  readonly #stops: (() => unknown)[] = [];
  #saves = 0;
  /** The calls of `reload()` still reading. While there is one, a watched reload asks the servers too. */
  #demands = 0;
  #closed = false;
  /** Whether the last reload may have failed only because of an override. */
  #blocked = false;

  constructor(
    private readonly state: State,
    private readonly saves: Queue,
    /** Called after each reload, as what a save failed for may have been mended. */
    private readonly onReloaded: () => void,
  ) {
    this.#readings = new Readings(state);
  }

  /** How the last load went. Reading it subscribes the running effect. */
  get status(): Status {
    this.#statusChanged.follow();
    return this.#status;
  }

  /** Reads all sources, and commits all that they give or nothing. */
  async reload(): Promise<void> {
    const round: Round = new Map();
    this.#demands++;
    try {
      await this.#reload(this.state.loader.loadOrder, "demand", round);
    } catch (error) {
      // Later, so that the caller sees that the reload itself has changed nothing.
      if (this.state.options.watch) setTimeout(() => this.#catchUp(round)).unref?.();
      throw error;
    } finally {
      this.#demands--;
    }
  }

  /** Notes that a save has changed the writable source, and reads again what that has outdated. */
  saved(overlapped: boolean): Promise<void> | undefined {
    const index = this.state.loader.writableIndex;
    this.#saves++;
    const wasWaiting = this.#readings.waiting.delete(index);
    const isStale = overlapped || (wasWaiting && this.state.options.watch);
    if (!isStale && !this.#readings.outdated(new Map()).length) return;
    return this.#follow(isStale ? [index] : [], "retry");
  }

  watch(): void {
    const { loader } = this.state;
    loader.sources.forEach((source, index) => {
      const changed = async (): Promise<void> => {
        if (this.#closed) return;
        this.#retryEach([...this.#readings.waiting.keys()].filter((other) => other !== index));
        await this.#follow([index], "news");
      };
      const stop = source.watch?.(changed, loader);
      if (stop) this.#stops.push(stop);
    });
  }

  async close(): Promise<void> {
    this.#closed = true;
    // Each is called even if another throws.
    await Promise.all(this.#stops.splice(0).map(async (stop) => stop()));
  }

  #follow(indexes: readonly number[], occasion: Occasion): Promise<void> {
    return this.#reload(indexes, occasion).catch((error) => this.state.reportError(error));
  }

  /** Each source has a reload of its own, so that none waits for another. */
  #retryEach(indexes: readonly number[]): void {
    for (const index of indexes) {
      if (!this.#closed && !this.#readings.busy.has(index)) void this.#follow([index], "retry");
    }
  }

  /**
   * Follows the watched sources of a `reload()` that has failed or is held up. A source takes what
   * it has been asked for as known, and so would never tell of a change that the reload found first.
   */
  #catchUp(round: Round): void {
    const found = [...round].filter(([, { result }]) => result.source.watch && !result.failed);
    this.#retryEach(found.map(([index]) => index));
  }

  async #reload(
    indexes: readonly number[],
    occasion: Occasion,
    round: Round = new Map(),
  ): Promise<void> {
    const readings = this.#readings;
    const saves = this.#saves;
    const onSilence = (silent: Round): void => {
      try {
        this.#adopt(silent, "retry");
      } catch (error) {
        this.state.reportError(error);
      }
      if (occasion === "demand") this.#catchUp(round);
    };
    let unread = indexes;
    do {
      await runAwaiting(readings.read(round, unread, !this.#demands, onSilence));
      unread = readings.outdated(round);
    } while (unread.length);

    const { writableIndex } = this.state.loader;
    if (saves === this.#saves || !round.has(writableIndex)) return this.#adopt(round, occasion);
    // A read that began before a save would bring the old value back. While it is made again,
    // further saves wait, or a busy autosave could keep a slow reload from ever ending.
    await this.saves.add(() => this.#reload([writableIndex], occasion, round));
  }

  /** Commits what it can. Throws if some of it is refused, unless that has been reported. */
  #adopt(round: Round, occasion: Occasion): void {
    const { state } = this;
    const { waiting } = this.#readings;
    const watched = occasion !== "demand";
    if (watched && this.#closed) return;
    this.#readings.keep(round);
    if (!waiting.size) return;
    this.onReloaded();

    // Under watch, a source that has failed keeps its last good data.
    const usable = [...waiting].filter(([, result]) => !watched || !hasFailed(result));
    let outcome = this.#try(usable, watched);
    const refusal = outcome instanceof ConfigError ? outcome : undefined;
    // So does one with invalid data, if the changes of the others are valid without it.
    const news = usable.filter(([index]) => round.has(index));
    if (refusal && news.length < usable.length && watched) outcome = this.#try(news, watched);

    const known = this.#status.error;
    const error = watched ? this.#withFailures(refusal) : refusal;
    const isRepeat = error?.message === known?.message;
    const isWorthTelling = error && !(isRepeat && occasion === "retry");
    this.#blocked = !!refusal && this.#mayBeOverridden(usable);
    if (this.#blocked && state.options.watch && !state.afterCommit.includes(this.#retry)) {
      state.afterCommit.push(this.#retry);
    }
    if (Array.isArray(outcome)) {
      this.#publish(outcome, {
        loadedAt: new Date(),
        ...(error && { error: isRepeat ? known : error }),
      });
    } else if (isWorthTelling) {
      this.#publish([], { ...this.#status, error });
    }
    const isAdopted = round.size > 0 && [...round.keys()].every((index) => !waiting.has(index));
    if (isWorthTelling && !isAdopted) throw error;
  }

  /**
   * Calls `adopt` with some of the waiting results. Gives the updates to commit, or why there are
   * none.
   */
  #try(
    some: readonly [number, LoadResult][],
    watched: boolean,
  ): Update[] | ConfigError | undefined {
    if (!some.length) return;
    const results = [...this.state.results];
    for (const [index, result] of some) results[index] = result;
    try {
      const onlyNews = watched && !this.#demands;
      const updates = adopt(this.state, results, { onlyNews, overrideOf: unpinnedIfSaved });
      for (const [index] of some) this.#readings.waiting.delete(index);
      return updates;
    } catch (error) {
      if (error instanceof ConfigError) return error;
      throw error;
    }
  }

  /** A refusal, with the problems of the sources that have failed to load. */
  #withFailures(refusal: ConfigError | undefined): ConfigError | undefined {
    const { loader } = this.state;
    const failed = [...this.#readings.waiting.values()].filter(hasFailed);
    if (!failed.length) return refusal;
    const checker = Checker.lenient(loader);
    stack(loader, failed, checker);
    const issues = [...(checker.findings?.list() ?? []), ...(refusal?.issues ?? [])];
    const cause = failed.find((result) => result.cause)?.cause;
    return new ConfigError(issues, cause ? { cause } : undefined);
  }

  #mayBeOverridden(refused: readonly [number, LoadResult][]): boolean {
    return (
      !refused.some(([, { errors }]) => errors.length) &&
      this.state.cells.made.some(({ override }) => givesValue(override) || override?.unset)
    );
  }

  /** An edit that was refused may fit once the program has changed or reverted an override. */
  readonly #retry = (): void => {
    if (!this.#blocked) return;
    this.#blocked = false;
    const refused = [...this.#readings.waiting].filter(([, result]) => !hasFailed(result));
    queueMicrotask(() => this.#retryEach(refused.map(([index]) => index)));
  };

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

/** A saved value stays an override only until its source can be loaded again. */
function unpinnedIfSaved({ override, savedSerial }: Cell): Override | undefined {
  return override?.pinned && override.serial <= savedSerial
    ? { ...override, pinned: false }
    : override;
}
