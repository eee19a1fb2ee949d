import type { IKeyValue, IRangeResponse } from "etcd3";
import { messageOf } from "../issues/wording.js";
import type { CallOptions } from "./call-options.js";
import type { Connection } from "./connection.js";
import { Snapshot, storedOf } from "./snapshot.js";

/** Half of the largest answer that the client takes by default. */
const PAGE_BYTES = 2 * 1024 * 1024;
/** A few small values say little about the next, so a page has at most this many times their number. */
const GROWTH = 16;
/** About what an answer spends on a key besides its name and value. */
const OVERHEAD_BYTES = 32;
/** How often a read starts again because etcd has compacted its revision away. */
const MOST_RESTARTS = 5;

/** Reads the keys under a prefix at one revision, in as many answers as their size takes. */
export class Pages {
  /** Whether the keys filled more than a page when they were last read. */
  #large = false;

  constructor(private readonly connection: Connection) {}

  async read(): Promise<Snapshot> {
    for (let restarts = 0; ; restarts++) {
      try {
        return await this.#readOnce();
      } catch (error) {
        if (restarts === MOST_RESTARTS || !/has been compacted/.test(messageOf(error))) throw error;
      }
    }
  }

  async #readOnce(): Promise<Snapshot> {
    const { client, prefix } = this.connection;
    const { start, end } = client.range({ prefix });
    // To etcd, a limit of 0 is none, and the revision 0 is the latest.
    let page = await this.#page(start, end, this.#large ? 1 : 0, 0);
    const snapshot = new Snapshot(+page.header.revision);
    for (let total = 0; ; ) {
      const { kvs, more } = page;
      for (const kv of kvs) snapshot.keys.set(kv.key.toString(), storedOf(kv));
      const bytes = sizeOf(kvs);
      total += bytes;
      const last = kvs.at(-1);
      if (!more || !last) {
        this.#large = total > PAGE_BYTES;
        return snapshot;
      }
      const limit = Math.floor(kvs.length * Math.min(GROWTH, PAGE_BYTES / bytes)) || 1;
      page = await this.#page(
        Buffer.concat([last.key, Buffer.of(0)]),
        end,
        limit,
        snapshot.revision,
      );
    }
  }

  /**
   * etcd limits a page by its number of keys, so any page may turn out too large. The client would
   * ask for it again until it shuns the member. So a page that fails is asked for as one key.
   */
  #page(start: Buffer, end: Buffer, limit: number, revision: number): Promise<IRangeResponse> {
    const { connection } = this;
    const ask = (count: number) => (options: CallOptions) =>
      connection.keys(options).inRange({ start, end }).revision(revision).limit(count).exec();
    return limit === 1 ? connection.call(ask(1)) : connection.call(ask(limit), ask(1));
  }
}

function sizeOf(kvs: readonly IKeyValue[]): number {
  return kvs.reduce((sum, { key, value }) => sum + key.length + value.length + OVERHEAD_BYTES, 0);
}
