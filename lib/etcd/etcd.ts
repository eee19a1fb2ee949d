import type { Namespace } from "etcd3";
import { KEY_CASES, type KeyCase } from "../data/key-case.js";
import { DeclarationError } from "../issues/config-error.js";
import { BOOLEAN } from "../issues/options.js";
import { checkSourceOptions } from "../load/options.js";
import type { Source, SourceOptions } from "../load/source.js";
import { revising } from "../save/save.js";
import type { DurationInput } from "../schema/fields/duration.js";
import { perStore } from "../sources/per-store.js";
import { milliseconds } from "../sources/timing.js";
import { Connection } from "./connection.js";
import { Follower } from "./follower.js";
import { keyOf } from "./layout.js";
import { Mirror } from "./mirror.js";
import { loadKeys } from "./read.js";
import { saveKeys } from "./save.js";

/** The options of {@link etcd}. */
export interface EtcdOptions extends SourceOptions {
  /** With `"/app"`, the entry `db.pool` is the key `/app/db/pool`. */
  readonly prefix: string;
  /** Saves go here, each as one transaction. */
  readonly writable?: boolean | undefined;
  /** The case style of the keys that a save adds. By default, that of those already there. */
  readonly keyCase?: KeyCase | undefined;
  /** How long one request to etcd may take. 5 seconds by default. */
  readonly timeout?: DurationInput | undefined;
  /** How often to check, under `watch`, that no change was missed. 30 seconds by default. */
  readonly heartbeat?: DurationInput | undefined;
}

/**
 * The keys under a prefix in etcd, one for each entry. `client` is an `Etcd3` or a namespace of
 * one. It stays yours: close it after the store.
 *
 * @example
 * await loadStore(App, { sources: [etcd(client, { prefix: "/app" })], watch: true });
 */
export function etcd(client: Namespace, options: EtcdOptions): Source {
  if (typeof client?.getAll !== "function" || typeof options?.prefix !== "string") {
    throw new DeclarationError(
      'etcd() takes a client and a prefix: etcd(new Etcd3({ hosts }), { prefix: "/app" }).',
    );
  }
  checkSourceOptions(options, {
    prefix: [],
    writable: BOOLEAN,
    keyCase: KEY_CASES,
    timeout: [],
    heartbeat: [],
  });
  const { prefix: given, timeout = "5s", heartbeat = "30s", ...common } = options;
  // Without the slash, /app would take in /application.
  const prefix = !given || given.endsWith("/") ? given : `${given}/`;
  const name = common.name ?? "etcd";
  const patience = milliseconds("timeout", timeout);
  const interval = milliseconds("heartbeat", heartbeat);
  const mirrorOf = perStore(() => new Mirror(new Connection(client, prefix, patience)));

  return {
    ...common,
    name,
    async: true,
    location: `${client.prefix ?? ""}${prefix}`,
    text: true,
    writable: !!common.writable,
    hint: (setting, table) => `${keyOf(prefix, setting, table)} in ${name}`,
    load: async (context) =>
      loadKeys(await mirrorOf(context.scope).get(context.watched), prefix, context),
    watch(changed, scope) {
      const follower = new Follower(mirrorOf(scope), interval, changed);
      return () => follower.stop();
    },
    save: revising((context) => saveKeys(mirrorOf(context.scope), context)),
  };
}
