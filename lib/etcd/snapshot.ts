import type { IEvent, IKeyValue } from "etcd3";

/** One key at one revision. */
export interface Stored {
  readonly bytes: Buffer;
  readonly modRevision: string;
  /** It is deleted when its lease ends. */
  readonly leased?: boolean;
}

/** The keys under a prefix, at one revision. Events move it on, so it holds only until an `await`. */
export class Snapshot {
  readonly keys = new Map<string, Stored>();
  /** What it was last read as, so that an event has only its own keys parsed. */
  lastRead: object | undefined = undefined;
  /** The keys that were put or deleted since then. */
  touched: string[] = [];

  constructor(public revision: number) {}

  /** A copy with keys put, or deleted where there is no text. */
  with(writes: ReadonlyMap<string, string | undefined>): Snapshot {
    const copy = new Snapshot(this.revision);
    for (const [key, stored] of this.keys) copy.keys.set(key, stored);
    for (const [key, text] of writes) {
      if (text === undefined) copy.keys.delete(key);
      else copy.keys.set(key, { bytes: Buffer.from(text), modRevision: "0" });
    }
    return copy;
  }

  /** Applies those of the events that are newer than it. */
  advance(events: readonly IEvent[]): void {
    const { revision } = this;
    for (const { type, kv } of events) {
      if (+kv.mod_revision <= revision) continue;
      const key = kv.key.toString();
      if (type === "Delete") this.keys.delete(key);
      else this.keys.set(key, storedOf(kv));
      this.touched.push(key);
      this.revision = +kv.mod_revision;
    }
  }
}

/** What is kept of a key that etcd gave. */
export function storedOf(kv: IKeyValue): Stored {
  return { bytes: kv.value, modRevision: kv.mod_revision, leased: kv.lease !== "0" };
}
