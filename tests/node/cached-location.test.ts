import { inspect } from "node:util";
import { http, remote, t, table } from "setpoint";
import { cached } from "setpoint/node";
import { expect, test } from "vitest";
import { tempFolder } from "../support/files.js";
import { hangUp, serve, startOrigin } from "../support/origin.js";
import { open, rejection } from "../support/remote.js";

const App = table({ pool: t.integer({ default: 1 }) });

/** Caches what one source gives, and stops its server. */
async function cacheOf(sourceAt) {
  const folder = tempFolder();
  const origin = await startOrigin(serve({ pool: 8, prod: { pool: 8 } }));
  const start = (make, options) =>
    open(App, cached(make(origin.url), folder.path("cache.json")), {
      unknownKeys: "ignore",
      ...options,
    });
  const { config } = await start(sourceAt, { watch: true });
  await config.close();
  origin.handle = hangUp;
  return { start, config, stored: folder.read("cache.json") };
}

const load = (url) => async () => (await fetch(url)).json();

test.each([
  ["query", (url) => http(`${url}?env=prod`), (url) => http(`${url}?env=staging`)],
  ["query, where it had none", (url) => http(url), (url) => http(`${url}?env=staging`)],
  ["path", (url) => http(url, { name: "a" }), (url) => http(`${url}.staging`, { name: "a" })],
  ["section", (url) => http(url, { section: "prod" }), (url) => http(url, { section: "staging" })],
  [
    "section of a function's data",
    (url) => remote({ name: "a", load: load(url), section: "prod" }),
    (url) => remote({ name: "a", load: load(url), section: "staging" }),
  ],
])("a cache is not used for another %s", async (_, prod, staging) => {
  const { start } = await cacheOf(prod);
  expect((await rejection(start(staging))).message).toContain("another URL, prefix or section");
  expect((await start(prod)).config.value.pool).toBe(8);
});

test("a cache holds no token from the URL, and outlives a password or a header", async () => {
  const withSecrets = (secret) => (url) =>
    http(`${url.replace("//", `//me:${secret}@`)}?token=hunter1`, { headers: { key: secret } });
  const { start, stored, config } = await cacheOf(withSecrets("hunter2"));
  const shown = inspect([config, config.explain("pool")], { depth: null, showHidden: true });
  expect(stored + shown).not.toContain("hunter");
  expect((await start(withSecrets("hunter3"))).config.value.pool).toBe(8);
});
