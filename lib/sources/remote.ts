import { equal, isRecord, MAX_DEPTH, own } from "../data/plain.js";
import { DeclarationError } from "../issues/config-error.js";
import type { OptionRules } from "../issues/options.js";
import { checkSourceOptions, DOCUMENT_OPTIONS } from "../load/options.js";
import type { DocumentOptions, LoadContext, Source } from "../load/source.js";
import { copyInput } from "../schema/copy-input.js";
import type { DurationInput } from "../schema/fields/duration.js";
import { revealed } from "../schema/secret.js";
import { perStore } from "./per-store.js";
import { type Feed, Poller } from "./poller.js";
import { milliseconds } from "./timing.js";

/** The options of a source that asks a server again and again. */
export interface PollOptions {
  /** How long one attempt may take in all. 10 seconds by default. */
  readonly timeout?: DurationInput | undefined;
  /** The time between attempts under `watch`. 30 seconds by default. */
  readonly poll?: DurationInput | undefined;
}

export const POLL_OPTIONS: OptionRules = { timeout: [], poll: [] };

/** What a function is given each time that a remote source calls it. */
export interface RemoteContext {
  /** Aborts when the time is up, or when the store closes during a poll. Pass it on to your client. */
  readonly signal: AbortSignal;
}

/** The options of {@link remote}. */
export interface RemoteOptions extends DocumentOptions, PollOptions {
  /** What errors, `explain` and `cached` call it. */
  readonly name: string;
  /**
   * Gives plain data, `undefined` for none, or a promise of either. Throw a `ConfigError` for broken
   * data; any other error means that the source is out of reach, and its message is shown.
   */
  readonly load: (context: RemoteContext) => unknown;
}

/**
 * The data that a function fetches, such as from a secret manager. Under `watch` it is polled.
 *
 * @example
 * remote({ name: "flags", load: ({ signal }) => client.getFlags({ signal }), poll: "1m" })
 */
export function remote(options: RemoteOptions): Source {
  if (typeof options?.name !== "string" || typeof options.load !== "function") {
    throw new DeclarationError(
      'remote() needs a name and a load function: remote({ name: "flags", load: async () => data }).',
    );
  }
  checkSourceOptions(options, DOCUMENT_OPTIONS, POLL_OPTIONS, { load: [] });
  const { load, ...common } = options;
  return polled<{ readonly data: unknown }>(common, {
    // A client may hand out one object and go on changing it.
    read: async ({ signal }) => ({ data: copyInput(undefined, await load({ signal })) }),
    same: (a, b) => sameData(a.data, b.data),
    present: ({ data }) => data,
  });
}

/** How to read a server, and how to turn its answers into a source's data. */
interface Presented<Answer> extends Feed<Answer> {
  /** Which data it is, where the source's name does not tell. It may hold a token. */
  readonly location?: string;
  present(answer: Answer, context: LoadContext): unknown;
}

/** The source that reads a server, with a timeout, and polls it under `watch`. */
export function polled<Answer extends object>(
  options: DocumentOptions & PollOptions & { readonly name: string },
  feed: Presented<Answer>,
): Source {
  const { timeout = "10s", poll = "30s", ...common } = options;
  const interval = milliseconds("poll", poll);
  const patience = milliseconds("timeout", timeout);
  const pollerOf = perStore(() => new Poller(feed, patience));
  return {
    ...common,
    async: true,
    async load(context) {
      context.describe({ location: feed.location ?? common.name });
      return feed.present(await pollerOf(context.scope).get(context.watched), context);
    },
    watch: (changed, scope) => pollerOf(scope).poll(interval, changed),
  };
}

/** Like `equal`, but it looks into secrets, and comes to an end in data that contains itself. */
function sameData(first: unknown, second: unknown, depth = 0): boolean {
  const [a, b] = [revealed(first), revealed(second)];
  const bothHold = Array.isArray(a) ? Array.isArray(b) : isRecord(a) && isRecord(b);
  if (!bothHold) return equal(a, b);
  const keys = Object.keys(a as object);
  return (
    depth <= MAX_DEPTH &&
    equal(keys.toSorted(), Object.keys(b as object).sort()) &&
    keys.every((key) => sameData(own(a, key), own(b, key), depth + 1))
  );
}
