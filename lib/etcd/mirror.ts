import type { IEvent } from "etcd3";
import { Latest, type Outcome } from "../sources/latest.js";
import type { Connection } from "./connection.js";
import { Pages } from "./pages.js";
import type { Snapshot } from "./snapshot.js";

/** One store's copy of the keys under a prefix. */
export class Mirror extends Latest<Snapshot> {
  /** Set while the store is watching. */
  follower: { failed(): void; saved(): void } | undefined;
  /** The events that came while a read was under way. Its answer may be older than they are. */
  #overtaking: IEvent[] = [];
  #reads = 0;
  readonly #pages: Pages;

  constructor(readonly connection: Connection) {
    super();
    this.#pages = new Pages(connection);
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
    const { connection } = this;
    const { kvs, count, header } = await connection.call((options) =>
      connection
        .keys(options)
        .minModRevision(revision + 1)
        .limit(1)
        .exec(),
    );
    // An event that came meanwhile shows that the watch is alive.
    if (this.outcome?.value !== snapshot || snapshot.revision !== revision) return false;
    // The count takes no notice of the filter, so it shows deletions.
    return !!kvs.length || +count !== snapshot.keys.size || +header.revision < revision;
  }

  protected async read(): Promise<Snapshot> {
    if (!this.#reads++) this.#overtaking = [];
    try {
      return await this.#pages.read();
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
