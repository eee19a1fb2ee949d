import { once } from "node:events";
import { createServer } from "node:http";
import { onTestFinished } from "vitest";

/** A handler that serves a document, with an ETag made from it. */
export function serve(document, headers = {}) {
  const body = typeof document === "string" ? document : JSON.stringify(document);
  const etag = `"${Buffer.from(body).toString("base64url").slice(-200)}"`;
  return (request, response) => {
    const unchanged = request.headers["if-none-match"] === etag;
    response.writeHead(unchanged ? 304 : 200, { etag, ...headers }).end(unchanged ? "" : body);
  };
}

/** A handler that answers with a status. */
export const answer =
  (status, headers = {}, body = "") =>
  (_, response) =>
    response.writeHead(status, headers).end(body);

/** A handler that drops the connection. */
export const hangUp = (request) => request.socket.destroy();

/** A web server on loopback, for the length of a test. Assign to `handle` to change its answers. */
export async function startOrigin(handle) {
  const server = createServer((request, response) => {
    origin.requests.push({ at: Date.now(), url: request.url, headers: request.headers, response });
    origin.handle(request, response);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const origin = {
    handle,
    requests: [],
    url: `http://127.0.0.1:${server.address().port}/app.json`,
    stop: () => new Promise((resolve) => server.close(resolve).closeAllConnections()),
  };
  onTestFinished(origin.stop);
  return origin;
}
