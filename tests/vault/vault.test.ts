import { readFile } from "node:fs/promises";
import { inspect } from "node:util";
import { http, t, table } from "setpoint";
import { cached } from "setpoint/node";
import { expect, test, vi } from "vitest";
import { tempFolder } from "../support/files.js";
import { open, rejection, until } from "../support/remote.js";
import { startVault } from "./support.js";

const App = table({
  db: table({ user: t.string(), password: t.optional(t.secret(t.string({ min: 7 }))) }),
});
const watch = { watch: true };
const print = (...values) => inspect(values, { depth: null, showHidden: true });
const hasPassword = (config, password) =>
  until(() => expect(config.get("db.password")?.reveal()).toBe(password));

/** A Vault with a secret, and the source for it that the docs show. */
async function setUp() {
  const vault = await startVault();
  await vault.put("shop/db", { user: "shop", password: "hunter2" });
  const token = await vault.newToken();
  const folder = tempFolder({ token: `${token}\n` });
  const headers = vi.fn(async () => ({
    "X-Vault-Token": await readFile(folder.path("token"), "utf8"),
  }));
  const source = http(`${vault.url}/secret/data/shop/db`, {
    headers,
    section: "data.data",
    mountAt: "db",
    allowSecrets: true,
    poll: 20,
  });
  return { vault, token, folder, headers, source };
}

test("a rotated secret arrives, as one change", async () => {
  const { vault, source } = await setUp();
  const { config, errors } = await open(App, source, watch);
  const changes = vi.fn();
  config.onChange(changes);
  expect(config.get("db.password").reveal()).toBe("hunter2");
  await vault.put("shop/db", { user: "shop2", password: "hunter3" });
  await hasPassword(config, "hunter3");
  await config.reload();
  expect(changes).toHaveBeenCalledOnce();
  expect(errors).toEqual([]);
});

test("a rotated token is used", async () => {
  const { vault, token, folder, source } = await setUp();
  const { config, errors } = await open(App, source, watch);
  await vault.revoke(token);
  await until(() => expect(config.status.value.error?.message).toContain("status 403"));

  folder.replace("token", await vault.newToken());
  await vault.put("shop/db", { user: "shop", password: "hunter3" });
  await hasPassword(config, "hunter3");
  expect(config.status.value.error).toBeUndefined();
  expect(print(errors, source)).not.toContain(token);
});

test("a sealed server leaves the last good values", async () => {
  const { vault, source } = await setUp();
  const { config } = await open(App, source, watch);
  await vault.seal();
  await until(() => expect(config.status.value.error?.message).toContain("status 503"));
  expect(config.get("db.password").reveal()).toBe("hunter2");

  await vault.unseal();
  await vault.put("shop/db", { user: "shop", password: "hunter3" });
  await hasPassword(config, "hunter3");
  expect(config.status.value.error).toBeUndefined();
});

test("an invalid secret is reported once, though each reply has a new request id", async () => {
  const { vault, token, headers, source } = await setUp();
  const { config, errors } = await open(App, source, watch);
  await vault.put("shop/db", { user: "shop", password: "hunter", pasword: "hunter4" });
  await until(() => expect(errors).not.toEqual([]));
  const polls = headers.mock.calls.length;
  await until(() => expect(headers.mock.calls.length).toBeGreaterThan(polls + 3));

  expect(errors).toHaveLength(1);
  expect(config.get("db.password").reveal()).toBe("hunter2");
  expect(print(errors, config.status.value)).not.toMatch(new RegExp(`hunter|${token}`));
});

test("no token or secret is in the cache, or in a message of a start from it", async () => {
  const { vault, token, folder, source } = await setUp();
  const kept = cached(source, folder.path("cache.json"));
  await (await open(App, kept, watch)).config.close();
  await vault.seal();

  const { config, warnings } = await open(App, kept);
  expect(config.value.db).toEqual({ user: "shop", password: undefined });
  expect(warnings[0].message).toContain("no value for db.password");
  const error = await rejection(open(App, source));
  expect(folder.read("cache.json") + print(warnings, error, kept)).not.toMatch(
    new RegExp(`hunter|${token}`),
  );
});
