import type { IEvent, Namespace } from "etcd3";
import { messageOf } from "../issues/wording.js";
import { Latest, type Outcome } from "../sources/latest.js";
import { Snapshot } from "./snapshot.js";

/** One store's copy of the keys under a prefix. */
export class Mirror extends Latest<Snapshot> {
  /** Set while the store is watching. */
  follower: { failed(): void; saved(): void } | undefined;
  /** The events that came while a read was under way. Its answer may be older than they are. */
  #overtaking: IEvent[] = [];
  #reads = 0;

  constructor(
    readonly client: Namespace,
    readonly prefix: string,
    private readonly timeout: number,
  ) {
    super();
  }

  /** Runs a call with a deadline. */
  async call<T>(run: (options: { deadline: number }) => Promise<T>): Promise<T> {
    const message = `etcd did not answer within ${this.timeout} ms`;
    const share = this.timeout / 2;
    // The client reads this for each member that it tries. With one deadline for all, a frozen
    // member would use it up, and the others would then be marked as failing.
    const options = {
      get deadline() {
        return Date.now() + share;
      },
    };
    let timer: ReturnType<typeof setTimeout> | undefined;
    // The client logs in before the call, and that has no deadline.
    const late = new Promise<never>((_, reject) => {
      timer = setTimeout(() => reject(new Error(message)), this.timeout);
    });
    try {
      return await Promise.race([run(options), late]);
    } catch (error) {
      // The wording differs from one attempt to the next, and would make one outage many reports.
      if (/DEADLINE_EXCEEDED/.test(messageOf(error))) throw new Error(message);
      if (/UNAVAILABLE|circuit breaker/.test(messageOf(error)))
        throw new Error("etcd is out of reach, or has no leader", { cause: error });
      throw error;
    } finally {
      clearTimeout(timer);
    }
  }

  /** Applies the events of one watch response, which never holds only a part of a transaction. */
  apply(events: readonly IEvent[]): void {
    if (this.#reads) this.#overtaking = this.#overtaking.concat(events);
    this.outcome?.value?.advance(events);
  }

  /** Whether etcd has a change that this copy lacks. It transfers at most one key. */
  async isBehind(): Promise<boolean> {
    const snapshot = this.outcome?.value;
    if (!snapshot) return true;
    const { revision } = snapshot;
    const { kvs, count, header } = await this.call(async (options) => {
      const range = this.client.getAll().prefix(this.prefix).options(options);
      return range
        .minModRevision(revision + 1)
        .limit(1)
        .exec();
    });
    // An event that came meanwhile shows that the watch is alive.
    if (this.outcome?.value !== snapshot || snapshot.revision !== revision) return false;
    // The count takes no notice of the filter, so it shows deletions.
    return !!kvs.length || +count !== snapshot.keys.size || +header.revision < revision;
  }

  protected async read(): Promise<Snapshot> {
    if (!this.#reads++) this.#overtaking = [];
    try {
      const { kvs, header } = await this.call((options) =>
        this.client.getAll().prefix(this.prefix).options(options).exec(),
      );
      return new Snapshot(+header.revision, kvs);
    } finally {
      this.#reads--;
    }
  }

  protected override settle(outcome: Outcome<Snapshot>): void {
    super.settle(outcome);
    if (outcome.value) outcome.value.advance(this.#overtaking);
    else this.follower?.failed();
  }
}
