import { once } from "node:events";
import { createServer, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import type { Infer, Store } from "setpoint";
import type { Service } from "./config.js";

function answer(settings: Infer<typeof Service>, name: string): [status: number, text: string] {
  const { maintenance, limits, greeting, style } = settings;
  if (maintenance) return [503, "Down for maintenance."];
  if (name.length > limits.nameLength) {
    return [400, `A name may have ${limits.nameLength} characters.`];
  }
  const text = `${greeting}, ${name}!`;
  return [200, style === "shout" ? text.toUpperCase() : text];
}

/** Starts the service on loopback. `GET /?name=Ada` is answered by the settings of that moment. */
export async function serve(
  config: Store<typeof Service>,
): Promise<{ server: Server; url: string }> {
  const server = createServer((request, response) => {
    // One frozen snapshot, so that a request never sees half of a change.
    const settings = config.value;
    const name = new URLSearchParams(request.url?.split("?")[1]).get("name") ?? "world";
    const [status, text] = answer(settings, name);
    const seconds = Math.floor(settings.limits.cacheFor / 1000);
    response.writeHead(status, {
      "content-type": "text/plain; charset=utf-8",
      "x-content-type-options": "nosniff",
      "cache-control": status === 200 ? `max-age=${seconds}` : "no-store",
    });
    response.end(`${text}\n`);
  });
  await once(server.listen(config.value.port, "127.0.0.1"), "listening");
  return { server, url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/` };
}
