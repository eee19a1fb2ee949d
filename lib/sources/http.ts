import type { Format } from "../data/format.js";
import { strictJson } from "../data/json/strict-json.js";
import type { Source } from "../load/source.js";
import type { DurationInput } from "../schema/fields/duration.js";
import {
  checkFormat,
  checkTextOptions,
  DEFAULT_MAX_BYTES,
  loadDocument,
  type TextOptions,
} from "./document.js";
import { Poller } from "./http-poller.js";
import { address } from "./http-request.js";
import { perStore } from "./per-store.js";
import { milliseconds } from "./timing.js";

/** The options of {@link http}. */
export interface HttpOptions extends TextOptions {
  /** Strict JSON by default. */
  readonly format?: Format | undefined;
  /** Sent with each request, and shown in no message. */
  readonly headers?: Readonly<Record<string, string>> | undefined;
  /** How long a request may take, its body included. 10 seconds by default. */
  readonly timeout?: DurationInput | undefined;
  /** The time between requests under `watch`. 30 seconds by default. */
  readonly poll?: DurationInput | undefined;
}

/**
 * A document on a web server. Under `watch` it is polled with conditional requests.
 *
 * @example
 * await loadStore(App, { sources: [http("https://example.com/app.json")], watch: true });
 */
export function http(url: string | URL, options: HttpOptions = {}): Source {
  checkTextOptions(options, { format: [], headers: [], timeout: [], poll: [] });
  // The URL and headers stay in this closure, so that printing the source shows neither.
  const { format = strictJson, headers, timeout = "10s", poll = "30s", ...common } = options;
  const { maxBytes = DEFAULT_MAX_BYTES } = common;
  checkFormat(format);
  const interval = milliseconds("poll", poll);
  const endpoint = {
    ...address(url, headers),
    timeout: milliseconds("timeout", timeout),
    maxBytes,
  };
  const named = { ...common, name: common.name ?? endpoint.url.origin + endpoint.url.pathname };
  const pollerOf = perStore(() => new Poller(endpoint));

  return {
    ...named,
    async: true,
    async load(context) {
      const { text } = await pollerOf(context.scope).get(context.watched);
      return loadDocument(text, format, named, context);
    },
    watch: (changed, scope) => pollerOf(scope).poll(interval, changed),
  };
}
