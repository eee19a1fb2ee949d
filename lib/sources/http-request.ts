import { own } from "../data/plain.js";
import { textDecoder } from "../data/text-decoder.js";
import { ConfigError, DeclarationError } from "../issues/config-error.js";
import { tooLarge } from "./document.js";

// No error here has a cause or quotes another's message: fetch repeats URLs and headers in them.

/** Where a document is, and how to ask for it. */
export interface Endpoint {
  /** Without a user or password, which fetch refuses. */
  readonly url: URL;
  readonly headers: Headers;
  readonly timeout: number;
  readonly maxBytes: number;
}

/** A document as a server gave it. */
export interface Download {
  readonly text: string;
  readonly etag: string | null;
}

const LONGEST_RETRY_AFTER = 60 * 60 * 1000;

/** The server gave no document. `retryAt` is the time before which it asked to be left alone. */
export class Unavailable extends Error {
  constructor(
    message: string,
    readonly retryAt = 0,
  ) {
    super(message);
  }
}

/** Checks a URL and headers, and moves the URL's credentials into the headers. */
export function address(
  given: string | URL,
  init: Readonly<Record<string, string>> | undefined,
): Pick<Endpoint, "url" | "headers"> {
  let url: URL | undefined;
  try {
    url = new URL(given, globalThis.document?.baseURI ?? globalThis.location?.href);
  } catch {}
  if (!url || !/^https?:$/.test(url.protocol) || !given) {
    throw new DeclarationError(
      "http() takes a URL that starts with http:// or https://. In a password, percent-encode / ? and #.",
    );
  }

  let headers: Headers;
  try {
    headers = new Headers(init);
  } catch {
    throw new DeclarationError(
      "A header given to http() is not valid. Look for a line end or a character outside Latin-1.",
    );
  }
  if ((url.username || url.password) && !headers.has("authorization")) {
    // URL has percent-encoded the UTF-8, and btoa takes one character a byte.
    const bytes = `${url.username}:${url.password}`.replace(/%([\da-f]{2})/gi, (_, hex) =>
      String.fromCharCode(Number.parseInt(hex, 16)),
    );
    headers.set("authorization", `Basic ${btoa(bytes)}`);
  }
  url.username = url.password = "";
  return { url, headers };
}

/** Fetches a document. Gives `known` itself if the server says that it has not changed. */
export async function download(
  endpoint: Endpoint,
  known: Download | undefined,
  controller: AbortController,
): Promise<Download> {
  const { url, timeout, maxBytes } = endpoint;
  const headers = new Headers(endpoint.headers);
  if (known?.etag) headers.set("if-none-match", known.etag);
  const timer = setTimeout(() => controller.abort(), timeout);
  try {
    const response = await fetch(url, { headers, signal: controller.signal, cache: "no-cache" });
    const { status } = response;
    if (status === 304 && known?.etag) return known;
    // Other successes, such as 204 and 206, would read as a document with settings missing.
    if (status !== 200 && status !== 203)
      throw new Unavailable(`the server answered with status ${status}`, retryAt(response));

    const labelledHtml = /^\s*(text\/|application\/x)html/i.test(
      response.headers.get("content-type") ?? "",
    );
    const text = labelledHtml ? "" : await readText(response, maxBytes);
    if (labelledHtml || /^\s*<(!doctype\s+html|html|head|body|!--)/i.test(text))
      throw new Unavailable(
        "the server answered with an HTML page, by its content or Content-Type",
      );
    return { text, etag: response.headers.get("etag") };
  } catch (error) {
    if (error instanceof Unavailable || error instanceof ConfigError) throw error;
    if (controller.signal.aborted)
      throw new Unavailable(`no full answer came within ${timeout} ms`);
    const code = String(own(own(error, "cause"), "code") ?? own(error, "code"));
    throw new Unavailable(`the request failed${/^[A-Z_]+$/.test(code) ? ` (${code})` : ""}`);
  } finally {
    clearTimeout(timer);
    // Frees the connection from a body that was not read to its end.
    controller.abort();
  }
}

function retryAt({ headers }: Response): number {
  const header = headers.get("retry-after") ?? "";
  const now = Date.now();
  // A date is by the server's clock, which may not agree with this one.
  const sent = Date.parse(headers.get("date") ?? "") || now;
  const wait = /^\d+$/.test(header) ? +header * 1000 : Date.parse(header) - sent;
  return wait > 0 ? now + Math.min(wait, LONGEST_RETRY_AFTER) : 0;
}

/** Counts bytes as they arrive, after decompression: Content-Length may be absent or far smaller. */
async function readText({ body }: Response, maxBytes: number): Promise<string> {
  const chunks: BlobPart[] = [];
  let size = 0;
  for (const reader = body?.getReader(); reader; ) {
    const { value } = await reader.read();
    if (!value) break;
    size += value.length;
    if (size > maxBytes) throw tooLarge(maxBytes);
    chunks.push(value);
  }
  const bytes = await new Blob(chunks).arrayBuffer();
  try {
    return textDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    const message = "The document is not valid UTF-8. Serve it in that encoding.";
    throw new ConfigError([{ code: "syntax", message }]);
  }
}
