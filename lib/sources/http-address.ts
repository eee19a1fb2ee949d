import { own } from "../data/plain.js";
import { DeclarationError } from "../issues/config-error.js";
import { Unavailable } from "./poller.js";
import type { RemoteContext } from "./remote.js";

// No error here has a cause or quotes another's message, which may repeat a URL or a header.

type HeaderValues = Readonly<Record<string, string>>;

/** Headers, or a function that gives them. */
export type HeadersOption =
  HeaderValues | ((context: RemoteContext) => HeaderValues | PromiseLike<HeaderValues>);

/** Where a document is, and how to ask for it. */
export interface Endpoint {
  /** Without a user or password, which fetch refuses. */
  readonly url: URL;
  /** The user's headers for one request. */
  headers(signal: AbortSignal): Promise<Headers>;
}

const INVALID_HEADER =
  "header given to http() is not valid. Look for a line end or a character outside Latin-1.";

/** Checks a URL and headers, and moves the URL's credentials into the headers. */
export function address(given: string | URL, option: HeadersOption | undefined): Endpoint {
  const url = webUrl(given, globalThis.document?.baseURI ?? globalThis.location?.href);
  if (!url || !given) {
    throw new DeclarationError(
      "http() takes a URL that starts with http:// or https://. In a password, percent-encode / ? and #.",
    );
  }
  const basic = basicAuthorization(url);
  url.username = url.password = "";

  const complete = (values: HeaderValues | undefined): Headers | undefined => {
    try {
      const headers = new Headers(values);
      if (basic && !headers.has("authorization")) headers.set("authorization", basic);
      return headers;
    } catch {
      return undefined;
    }
  };
  if (typeof option !== "function") {
    // A promise has no keys, so it would pass for no headers.
    if (typeof option?.then === "function") {
      throw new DeclarationError("headers is a promise. Await it, or give a function instead.");
    }
    const fixed = complete(option);
    if (!fixed) throw new DeclarationError(`A ${INVALID_HEADER}`);
    return { url, headers: async () => fixed };
  }
  return {
    url,
    async headers(signal) {
      let values: HeaderValues;
      try {
        values = await option({ signal });
      } catch (error) {
        throw new Unavailable(`the headers function failed${shownCode(error)}`);
      }
      if (typeof values !== "object" || !values) {
        throw new Unavailable("the headers function must return an object of names and values");
      }
      const headers = complete(values);
      if (!headers) throw new Unavailable(`a ${INVALID_HEADER}`);
      return headers;
    },
  };
}

/** A URL of HTTP or HTTPS, or nothing if the text is no such URL. */
export function webUrl(given: string | URL, base: string | URL | undefined): URL | undefined {
  try {
    const url = new URL(given, base);
    return /^https?:$/.test(url.protocol) ? url : undefined;
  } catch {
    return undefined;
  }
}

/** An error's code in brackets, such as ` (ENOENT)`, if it has one. It is all that is safe to show. */
export function shownCode(error: unknown): string {
  const code = String(own(own(error, "cause"), "code") ?? own(error, "code"));
  return /^[A-Z_]+$/.test(code) ? ` (${code})` : "";
}

function basicAuthorization({ username, password }: URL): string | undefined {
  if (!username && !password) return;
  // URL has percent-encoded the UTF-8, and btoa takes one character a byte.
  const bytes = `${username}:${password}`.replace(/%([\da-f]{2})/gi, (_, hex) =>
    String.fromCharCode(Number.parseInt(hex, 16)),
  );
  return `Basic ${btoa(bytes)}`;
}
