import type { IRangeResponse, MultiRangeBuilder, Namespace, Watcher } from "etcd3";
import { messageOf } from "../issues/wording.js";
import { type CallOptions, callOptions, logInFirst, Repeated } from "./call-options.js";
import { explain, recovered, timedOut } from "./failure.js";

/** How etcd refuses a JWT from before the last change to a user or role, in two wordings. */
const OUTDATED_TOKEN = /revision of auth store is old|revision in header is old/;

/** Users and roles are often changed several in a row, and each change outdates the token. */
const MOST_LOGINS = 10;

type Run<T> = (options: CallOptions) => Promise<T>;

/** The end of the last watch that each client was told to end. */
const endings = /* @__PURE__ */ new WeakMap<Namespace, Promise<unknown>>();

/** The calls to the keys under a prefix. */
export class Connection {
  constructor(
    readonly client: Namespace,
    readonly prefix: string,
    private readonly timeout: number,
  ) {}

  /** The start of a request for all the keys. */
  keys(options: CallOptions): MultiRangeBuilder {
    return this.client.getAll().prefix(this.prefix).options(options);
  }

  /** The least request that needs the right to read. It leaves the client with a valid token. */
  ping(): Promise<IRangeResponse> {
    return this.call((options) => this.keys(options).limit(1).maxModRevision(1).exec());
  }

  /**
   * Runs a call with a deadline, and logs in again if that is what it takes. With `instead`, that
   * is run where the client would send a failed call again.
   */
  async call<T>(run: Run<T>, instead?: Run<T>): Promise<T> {
    let timer: ReturnType<typeof setTimeout> | undefined;
    // The client logs in before the call, and that has no deadline.
    const late = new Promise<never>((_, reject) => {
      timer = setTimeout(() => reject(timedOut(this.timeout)), this.timeout);
    });
    const attempt = async (run: Run<T>, instead?: Run<T>, logins = 0): Promise<T> => {
      const options = callOptions(this.timeout / 2, !instead);
      if (logins) logInFirst(options);
      try {
        const answer = await Promise.race([run(options), late]);
        recovered(this.client);
        return answer;
      } catch (error) {
        if (instead && error instanceof Repeated) return attempt(instead);
        if (logins < MOST_LOGINS && OUTDATED_TOKEN.test(messageOf(error)))
          return attempt(instead ?? run, undefined, logins + 1);
        throw explain(error, this.client, this.timeout);
      }
    };
    return attempt(run, instead).finally(() => clearTimeout(timer));
  }

  /**
   * Watches the keys on a stream of their own. A stream keeps the token that it was opened with, so
   * etcd refuses a later watcher on it once that has expired, and the stream then stalls for good.
   */
  watch(revision: number): Watcher {
    const own = this.client.namespace("");
    return own.watch().prefix(this.prefix).startRevision(`${revision}`).watcher();
  }

  /**
   * Ends a watch for good. The client counts the end of a stream as a failure, and shuns a member
   * after three in a row. So watches end one at a time, each followed by a call that succeeds.
   */
  end(watcher: Watcher): void {
    const ending = Promise.resolve(endings.get(this.client))
      .then(() => this.call(() => watcher.cancel()))
      .then(() => this.ping())
      .catch(() => {});
    endings.set(this.client, ending);
  }
}
