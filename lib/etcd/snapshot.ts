import type { IEvent, IKeyValue } from "etcd3";

/** One key at one revision. A snapshot shares its unchanged keys with the one before. */
export interface Stored {
  readonly key: string;
  readonly bytes: Buffer;
  readonly modRevision: string;
  /** What it was read as, so that an event has only its own keys parsed. */
  parsed: object | undefined;
}

/** The keys under a prefix, at one revision. */
export interface Snapshot {
  readonly revision: number;
  readonly keys: ReadonlyMap<string, Stored>;
}

function store(keys: Map<string, Stored>, kv: IKeyValue): Map<string, Stored> {
  const key = kv.key.toString();
  return keys.set(key, { key, bytes: kv.value, modRevision: kv.mod_revision, parsed: undefined });
}

export function snapshotOf(revision: number, kvs: readonly IKeyValue[]): Snapshot {
  return { revision, keys: kvs.reduce(store, new Map()) };
}

/** A snapshot after those of the events that are newer than it. */
export function advance(snapshot: Snapshot, events: readonly IEvent[]): Snapshot {
  const news = events.filter(({ kv }) => +kv.mod_revision > snapshot.revision);
  const last = news.at(-1);
  if (!last) return snapshot;
  const keys = new Map<string, Stored>();
  // This is faster than passing the old map to the constructor.
  for (const stored of snapshot.keys.values()) keys.set(stored.key, stored);
  for (const { type, kv } of news) {
    if (type === "Delete") keys.delete(kv.key.toString());
    else store(keys, kv);
  }
  return { revision: +last.kv.mod_revision, keys };
}
