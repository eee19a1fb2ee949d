import type { Watcher } from "etcd3";
import { type Outcome, sameFailure } from "../sources/latest.js";
import { backoff } from "../sources/timing.js";
import type { Mirror } from "./mirror.js";
import type { Snapshot } from "./snapshot.js";

const FIRST_RETRY = 250;
const LONGEST_RETRY = 10_000;

/**
 * Keeps a mirror up to date. Whatever goes wrong, it reads all keys again and watches from there:
 * the client's own way of resuming stops at a compaction, and can skip events.
 */
export class Follower {
  #watcher: Watcher | undefined;
  /** The next heartbeat or retry. Replacing it also voids one that is waiting for an answer. */
  #timer: ReturnType<typeof setTimeout> | undefined;
  /** The failure that the store was last told of. */
  #reported: Outcome<Snapshot> | undefined;
  #failures = 0;
  #stopped = false;

  constructor(
    private readonly mirror: Mirror,
    private readonly heartbeat: number,
    private readonly changed: () => Promise<void>,
  ) {
    mirror.follower = this;
    // The token may have lapsed since the load, and the client cannot close a stream that etcd refused.
    this.#after(0, async (isCurrent) => {
      const ready =
        !!mirror.outcome?.value &&
        (await mirror.connection.ping().then(
          () => true,
          () => false,
        ));
      if (!isCurrent()) return;
      if (ready) this.#resume(mirror.outcome);
      else this.#retry();
    });
  }

  stop(): void {
    this.#stopped = true;
    this.mirror.follower = undefined;
    clearTimeout(this.#timer);
    if (this.#watcher) this.mirror.connection.end(this.#watcher);
    this.#watcher = undefined;
  }

  /** Notes that a read has failed, which leaves no copy for events to be applied to. */
  failed(): void {
    if (this.#watcher) this.#retry();
  }

  /** The store is about to take in the entries that it saved, but not what others wrote. */
  saved(): void {
    setTimeout(this.changed);
  }

  #resume(outcome: Outcome<Snapshot> | undefined): void {
    if (outcome?.value) this.#watch(outcome.value.revision + 1);
    // The class is not imported, so that this module loads without the package.
    else if (Object(outcome?.error).constructor.name !== "ClientClosedError") this.#retry();
  }

  #watch(revision: number): void {
    const { mirror } = this;
    const watcher = mirror.connection.watch(revision);
    this.#watcher = watcher;
    const isCurrent = (): boolean => this.#watcher === watcher;
    watcher
      .on("data", ({ events }) => {
        if (!isCurrent() || !events.length) return;
        this.#failures = 0;
        mirror.apply(events);
        void this.changed();
      })
      .on("disconnected", () => isCurrent() && this.#retry())
      .on("error", () => {
        if (!isCurrent()) return;
        // etcd has ended this watcher, and the client throws if it is ended twice.
        this.#watcher = undefined;
        this.#retry();
      });
    this.#beat();
  }

  /** A frozen member, or one cut off from the others, keeps a watch open and says nothing. */
  #beat(): void {
    this.#after(this.heartbeat * (0.9 + Math.random() / 5), async (isCurrent) => {
      const behind = await this.mirror.isBehind().catch(() => true);
      if (!isCurrent()) return;
      if (behind) return this.#retry();
      this.#failures = 0;
      this.#beat();
    });
  }

  #retry(): void {
    // Not awaited: a server that is gone never confirms it.
    this.#watcher?.cancel().catch(() => {});
    this.#watcher = undefined;
    this.#after(backoff(this.#failures++, FIRST_RETRY, LONGEST_RETRY), async (isCurrent) => {
      await this.mirror.refresh();
      if (!isCurrent()) return;
      const outcome = this.mirror.outcome as Outcome<Snapshot>;
      const repeated = sameFailure(this.#reported, outcome);
      this.#reported = outcome.error ? outcome : undefined;
      this.#resume(outcome);
      if (!repeated) void this.changed();
    });
  }

  #after(delay: number, run: (isCurrent: () => boolean) => Promise<void>): void {
    clearTimeout(this.#timer);
    const isCurrent = (): boolean => this.#timer === timer && !this.#stopped;
    const timer: ReturnType<typeof setTimeout> = setTimeout(run, delay, isCurrent);
    this.#timer = timer;
  }
}
