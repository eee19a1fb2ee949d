import { ConfigError } from "../issues/config-error.js";
import { messageOf } from "../issues/wording.js";
import type { SaveContext } from "../load/source.js";
import { backoff } from "../sources/timing.js";
import type { Connection } from "./connection.js";
import type { Mirror } from "./mirror.js";
import { planWrites, type Transaction } from "./plan.js";
import { loadKeys } from "./read.js";
import type { Snapshot } from "./snapshot.js";

const ATTEMPTS = 30;

/** What etcd allows a transaction by default. Keys that are only read must not take it past that. */
const MOST_COMPARISONS = 128;

/** A transaction, with the keys as it would leave them. */
type Planned = Transaction & { readonly snapshot: Snapshot };

/** Saves in one transaction, which is planned anew if another writer gets to one of its keys first. */
export async function saveKeys(mirror: Mirror, context: SaveContext): Promise<void> {
  const { prefix } = mirror.connection;
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    if (attempt) await new Promise((resolve) => setTimeout(resolve, backoff(attempt, 5, 500)));
    const snapshot = await mirror.get(false);
    const planned = context.revise<Planned>(
      { snapshot, writes: new Map(), reads: new Set() },
      {
        load: (stored, loading) => loadKeys(stored.snapshot, prefix, loading),
        edit(_, edits) {
          const transaction = planWrites(snapshot, prefix, context.table, edits);
          return { ...transaction, snapshot: snapshot.with(transaction.writes) };
        },
      },
    );
    if (planned.writes.size && !(await commit(mirror.connection, snapshot, planned))) continue;

    // Otherwise an event from before the transaction could bring the old values back.
    await mirror.refresh();
    mirror.follower?.saved();
    return;
  }
  throw new Error(`others changed the same keys ${ATTEMPTS} times in a row. Try again`);
}

/** Makes the writes, unless a key that they depend on has changed since the snapshot. */
async function commit(
  connection: Connection,
  snapshot: Snapshot,
  { writes, reads }: Transaction,
): Promise<boolean> {
  const { client } = connection;
  const guarded = [...new Set([...writes.keys(), ...reads])];
  const [first = "", ...others] = guarded.slice(0, Math.max(writes.size, MOST_COMPARISONS));
  const revisionOf = (key: string): string => snapshot.keys.get(key)?.modRevision ?? "0";
  const transaction = client.if(first, "Mod", "==", revisionOf(first));
  for (const key of others) transaction.and(key, "Mod", "==", revisionOf(key));
  transaction.then(
    ...[...writes].map(([key, text]) => {
      if (text === undefined) return client.delete().key(key);
      const put = client.put(key).value(text);
      // A plain put would take the key off its lease, and it would never expire.
      return snapshot.keys.get(key)?.leased ? put.ignoreLease() : put;
    }),
  );
  try {
    return (await connection.call((options) => transaction.options(options).commit())).succeeded;
  } catch (error) {
    const advice = /too many operations/.test(messageOf(error))
      ? `it changes ${writes.size} keys. Save fewer at a time, or raise etcd's --max-txn-ops`
      : /too large|larger than max/.test(messageOf(error)) &&
        "it is too large. Save less at a time, or raise etcd's --max-request-bytes";
    if (!advice) throw error;
    const message = `Nothing was saved, as etcd refused the transaction: ${advice}.`;
    throw new ConfigError([{ code: "limit", message }]);
  }
}
