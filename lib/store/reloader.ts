import { batch, type Signal, signal } from "@preact/signals-core";
import { ConfigError } from "../issues/config-error.js";
import { readSources } from "../load/load.js";
import { type LoadResult, runAwaiting } from "../load/result.js";
import type { Source } from "../load/source.js";
import { adopt } from "./adopt.js";
import { commit, type Update } from "./commit.js";
import type { State } from "./state.js";
import type { Status } from "./types.js";

/** Reloads a store, on demand and when its sources change. */
export class Reloader {
  readonly status: Signal<Status> = signal(Object.freeze({ loadedAt: new Date() }));
  /** The sources whose latest data has not been adopted. */
  #stale: readonly Source[] = [];
  #stops: (() => unknown)[] = [];
  #started = 0;
  #settled = 0;
  #saves = 0;
  /** The calls of `reload()` still reading. A reload that may overtake one must be as fresh. */
  #demands = 0;
  #closed = false;

  constructor(private readonly state: State) {}

  async reload(sources = this.state.loader.sources, watched = false): Promise<void> {
    const { state } = this;
    const ticket = ++this.#started;
    this.#stale = this.#stale.length ? [...new Set([...sources, ...this.#stale])] : sources;

    if (!watched) this.#demands++;
    let results: LoadResult[];
    let saves: number;
    try {
      do {
        // A read that began before a save would bring the old value back.
        saves = this.#saves;
        const stale = this.#stale;
        results = await runAwaiting(
          readSources(state.loader, state.results, stale, !this.#demands),
        );
      } while (saves !== this.#saves);
    } finally {
      if (!watched) this.#demands--;
    }
    if (ticket < this.#settled || (watched && this.#closed)) return;
    this.#settled = ticket;

    const onlyNews = watched && !this.#demands;
    let updates: Update[];
    try {
      updates = adopt(state, results, { onlyNews });
    } catch (error) {
      if (error instanceof ConfigError) this.#publish([], { ...this.status.peek(), error });
      throw error;
    }
    if (ticket === this.#started) this.#stale = [];
    this.#publish(updates, { loadedAt: new Date() });
  }

  /** Notes that a save has changed a source. */
  saved(): void {
    this.#saves++;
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
      batch(() => {
        commit(this.state, updates, "sources");
        this.status.value = Object.freeze(status);
      });
    } catch (error) {
      // The commit stands; it is an effect or receiver that failed.
      this.state.reportError(error);
    }
  }
}
