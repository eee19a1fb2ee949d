import { textDecoder } from "../data/text-decoder.js";
import { ConfigError } from "../issues/config-error.js";
import { tooLarge } from "./document.js";
import { type Endpoint, shownCode } from "./http-address.js";
import { retryAt, settledDate } from "./http-dates.js";
import { fetchFrom } from "./http-redirects.js";
import { type Attempt, Unavailable } from "./poller.js";

// No error here has a cause or quotes another's message: fetch repeats URLs and headers in them.

/** A server may answer 304 for a file that was replaced by an older one, so a date is trusted only so often. */
const POLLS_BY_DATE = 9;

/** A document as a server gave it. */
export interface Download {
  readonly text: string;
  /** Where it came from, after redirects. An ETag or a date says nothing of another place. */
  readonly url: string;
  readonly etag: string | null;
  readonly modified: string | undefined;
  /** It ended with the connection, so a cut would look the same. */
  readonly mayBeCut: boolean;
  /** How many more polls may ask for it only if it has changed. */
  readonly conditionalPolls: number;
}

type Conditions = Record<string, string>;

/** Fetches a document. */
export async function download(
  endpoint: Endpoint,
  maxBytes: number,
  { signal, known, demanded }: Attempt<Download>,
): Promise<Download> {
  const users = await endpoint.headers(signal);
  // A browser adds conditions of its own, except in this mode, which some edge runtimes refuse.
  const cache = demanded && known && globalThis.location ? "reload" : "no-cache";
  const ask = (headers: Conditions = {}): Promise<Response> =>
    fetchFrom(endpoint.url, users, { headers, signal, cache });

  try {
    const conditions = known && !demanded ? conditionsFor(known) : undefined;
    let response = await ask(conditions);
    if (known && conditions && response.status === 304) {
      if (confirms(response, known))
        return { ...known, conditionalPolls: known.conditionalPolls - 1 };
      response = await ask();
    }
    const first = await readDocument(response, maxBytes, known);
    if (!first.mayBeCut || first.text === known?.text) return first;

    // Two replies are seldom cut at the same place, and the one that is cut is the start of the other.
    const second = await readDocument(await ask(), maxBytes, known);
    const best = isCutFrom(second, first) ? first : second;
    // A strong ETag stands for the very same bytes.
    if (known?.etag?.startsWith('"') && known.etag === best.etag && isCutFrom(best, known))
      return { ...known, conditionalPolls: 0 };
    return best;
  } catch (error) {
    if (error instanceof Unavailable || error instanceof ConfigError) throw error;
    throw new Unavailable(`the request failed${shownCode(error)}`);
  }
}

function conditionsFor({ etag, modified, conditionalPolls }: Download): Conditions | undefined {
  if (!conditionalPolls) return;
  if (etag) return { "if-none-match": etag };
  // A browser asks by date itself, and a page that did so would need the server's consent by CORS.
  return modified && !globalThis.location ? { "if-modified-since": modified } : undefined;
}

/** Whether a 304 is about the known document. */
function confirms({ url, headers }: Response, known: Download): boolean {
  const modified = headers.get("last-modified") ?? known.modified;
  return url === known.url && (!!known.etag || modified === known.modified);
}

function isCutFrom(part: Download, whole: Download): boolean {
  return part.mayBeCut && part.url === whole.url && whole.text.startsWith(part.text);
}

async function readDocument(
  response: Response,
  maxBytes: number,
  known: Download | undefined,
): Promise<Download> {
  const { status, headers, url } = response;
  // Other successes, such as 204 and 206, would read as a document with settings missing.
  if (status !== 200 && status !== 203)
    throw new Unavailable(`the server answered with status ${status}`, retryAt(headers));

  const labelledHtml = /^\s*(text\/|application\/x)html/i.test(headers.get("content-type") ?? "");
  const text = labelledHtml ? "" : await readText(response, maxBytes);
  if (labelledHtml || /^\s*<(!doctype\s+html|html|head|body|!--)/i.test(text))
    throw new Unavailable("the server answered with an HTML page, by its content or Content-Type");

  const etag = headers.get("etag");
  const hasLength = headers.has("content-length");
  // On a connection that is to close, Node's fetch does not miss the last chunk.
  const mayBeCut = !hasLength && /\bclose\b/i.test(headers.get("connection") ?? "");
  // A reply that shows no framing is either HTTP/2, which is safe, or HTTP/1.0, which is not.
  const isWhole =
    hasLength || (!mayBeCut && (headers.has("transfer-encoding") || text === known?.text));
  // A 304 would keep a document that was cut off for as long as the whole one stays the same.
  const conditionalPolls = !isWhole ? 0 : etag ? Infinity : POLLS_BY_DATE;
  return { text, url, etag, modified: settledDate(headers), mayBeCut, conditionalPolls };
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
