import { expect, test } from "vitest";
import { answer, serve, startOrigin } from "../support/origin.js";
import { withChromium } from "./chromium.js";
import { withSite } from "./site.js";

const newProfile = withChromium();
const site = withSite("sources.ts");
const CORS = {
  "access-control-allow-origin": "*",
  "access-control-allow-headers": "authorization, x-key",
};

/** A server with a copy of the page, which redirects `/go?URL` and lets any origin read it. */
function startServer() {
  return startOrigin(async (request, response) => {
    const [path, location] = request.url.split("?");
    if (request.method === "OPTIONS") return answer(204, CORS)(request, response);
    if (path === "/go") return answer(302, { location, ...CORS })(request, response);
    if (path === "/app.json") return serve({ pool: 2 }, CORS)(request, response);
    const page = await fetch(site.url + path);
    response.writeHead(200, { "content-type": page.headers.get("content-type") });
    response.end(await page.text());
  });
}

test.each([
  ["x-key", "home", "home", 2],
  ["x-key", "home", "other", expect.stringContaining("Give the URL that it redirects to")],
  ["x-key", "api", "other", expect.stringContaining("Give the URL that it redirects to")],
  ["authorization", "api", "api", 2],
  ["authorization", "home", "other", 2],
])("%s stays with its origin on a redirect from %s to %s", async (name, from, to, outcome) => {
  const servers = {
    home: await startServer(),
    api: await startServer(),
    other: await startServer(),
  };
  const profile = await newProfile();
  const tab = await profile.open(new URL("/", servers.home.url).href);
  const url = new URL(`/go?${servers[to].url}`, servers[from].url).href;
  const result = await tab.evaluate(
    ([url, name]) => {
      const sources = [http(url, { headers: { [name]: "hunter2" } })];
      return loadStore(table({ pool: t.integer() }), { sources }).then(
        ({ value }) => value.pool,
        ({ message }) => message,
      );
    },
    [url, name],
  );
  expect(result).toEqual(outcome);
  for (const [which, { requests }] of Object.entries(servers)) {
    const documents = requests.filter((request) => /^\/(go|app)/.test(request.url));
    expect(documents.some(({ headers }) => headers[name])).toBe(which === from);
  }
  // Chromium logs the redirect that it has refused.
  if (typeof result === "string") profile.complaints.length = 0;
});
