import type { Format } from "../data/format.js";
import { strictJson } from "../data/json/strict-json.js";
import { sectionOf } from "../load/layer.js";
import type { Source } from "../load/source.js";
import {
  checkFormat,
  checkTextOptions,
  DEFAULT_MAX_BYTES,
  loadDocument,
  type TextOptions,
} from "./document.js";
import { address, type HeadersOption } from "./http-address.js";
import { type Download, download } from "./http-download.js";
import { POLL_OPTIONS, type PollOptions, polled } from "./remote.js";
import { sameSection } from "./same-section.js";
import { followingSecretFiles } from "./secret-watch.js";

/** The options of {@link http}. */
export interface HttpOptions extends TextOptions, PollOptions {
  /** Strict JSON by default. */
  readonly format?: Format | undefined;
  /**
   * Sent with each request, but never to another origin, and shown in no message. A function is
   * called for each request, so it can give a token that changes.
   */
  readonly headers?: HeadersOption | undefined;
}

/**
 * A document on a web server. Under `watch` it is polled with conditional requests.
 *
 * @example
 * await loadStore(App, { sources: [http("https://example.com/app.json")], watch: true });
 */
export function http(url: string | URL, options: HttpOptions = {}): Source {
  checkTextOptions(options, { format: [], headers: [], ...POLL_OPTIONS });
  // The URL and headers stay in this closure, so that printing the source shows neither.
  const { format = strictJson, headers, ...common } = options;
  checkFormat(format);
  const endpoint = address(url, headers);
  const { origin, pathname, search } = endpoint.url;
  const named = { ...common, name: common.name ?? origin + pathname };

  const source = polled<Download>(named, {
    location: origin + pathname + search,
    read: (attempt) => download(endpoint, common.maxBytes ?? DEFAULT_MAX_BYTES, attempt),
    same: (a, b) =>
      a.text === b.text || (format === strictJson && sameSection(a.text, b.text, sectionOf(named))),
    present: ({ text }, context) => loadDocument(text, format, named, context),
  });
  return followingSecretFiles(source);
}
