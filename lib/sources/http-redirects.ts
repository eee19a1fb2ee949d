import { webUrl } from "./http-address.js";
import { Unavailable } from "./poller.js";

const REDIRECTS = [301, 302, 303, 307, 308];
/** As many as fetch follows. */
const MOST_REDIRECTS = 20;

/** What is sent wherever a request is redirected to. */
interface Request extends RequestInit {
  readonly headers: Readonly<Record<string, string>>;
}

/** Fetches a URL and follows its redirects. The user's headers go only to the URL's own origin. */
export async function fetchFrom(start: URL, users: Headers, request: Request): Promise<Response> {
  const names: string[] = [];
  users.forEach((_, name) => void names.push(name));
  if (!names.length) return fetch(start, request);

  const headers = new Headers(users);
  for (const [name, value] of Object.entries(request.headers)) headers.set(name, value);
  let url = start;
  for (let count = 0; count <= MOST_REDIRECTS; count++) {
    const response = await fetch(url, { ...request, headers, redirect: "manual" });
    if (response.type === "opaqueredirect")
      return followUnseen(url, names, { ...request, headers });
    const location = response.headers.get("location");
    if (location === null || !REDIRECTS.includes(response.status)) return response;
    void response.body?.cancel().catch(() => {});

    // A header's text has a character for each byte of the UTF-8.
    const encoded = location.replace(
      /[\x80-\xff]/g,
      (byte) => `%${byte.charCodeAt(0).toString(16)}`,
    );
    const next = webUrl(encoded, url);
    if (!next) throw new Unavailable("the server redirects to what is not an HTTP URL");
    if (next.origin !== start.origin) return leaveOrigin(next, request);
    url = next;
  }
  throw new Unavailable(`the server redirects more than ${MOST_REDIRECTS} times`);
}

async function leaveOrigin(url: URL, request: Request): Promise<Response> {
  const response = await fetch(url, request);
  if (response.status !== 401 && response.status !== 403) return response;
  throw new Unavailable(
    `the server redirects to another origin, which gets none of your headers and answered with status ${response.status}. If you trust it, give its URL`,
  );
}

/** A browser does not tell where a redirect leads, so it has to follow it in a way that cannot leak. */
async function followUnseen(url: URL, names: string[], request: RequestInit): Promise<Response> {
  // This is the one header that fetch itself drops on the way to another origin.
  if (names.join() === "authorization") return fetch(url, request);
  // This mode fails rather than leave the page's origin.
  const response =
    url.origin === globalThis.location?.origin &&
    (await fetch(url, { ...request, mode: "same-origin" }).catch(() => undefined));
  if (response) return response;
  throw new Unavailable(
    "the server redirects, and a browser could take your headers to another origin. Give the URL that it redirects to",
  );
}
