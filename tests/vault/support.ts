import { spawnSync } from "node:child_process";
import { expect } from "vitest";
import { start, tempFolder, until } from "../support/files.js";
import { startOrigin } from "../support/origin.js";

const ROOT_TOKEN = "root-of-the-test";

/** A Vault in dev mode on loopback, for the length of a test. */
export async function startVault() {
  if (spawnSync("vault", ["version"], { env: { PATH: process.env.PATH } }).error) {
    throw new Error("These tests need vault on PATH. conda-forge has a package of that name.");
  }
  const flags = ["-dev-no-store-token", `-dev-root-token-id=${ROOT_TOKEN}`];
  // Without the developer's own VAULT_ variables and home folder.
  const env = { PATH: process.env.PATH, HOME: tempFolder().root };
  const listen = `-dev-listen-address=127.0.0.1:${await freePort()}`;
  const server = start("vault", ["server", "-dev", listen, ...flags], { env });
  await server.printed(/Root Token: /);
  const url = `http://${listen.split("=")[1]}/v1`;
  const [, key] = /Unseal Key: (\S+)/.exec(server.output);

  async function post(path, body = {}) {
    const headers = { "X-Vault-Token": ROOT_TOKEN };
    const request = { method: "POST", headers, body: JSON.stringify(body) };
    const response = await fetch(`${url}/${path}`, request);
    const text = await response.text();
    expect(response.ok, text).toBe(true);
    return text && JSON.parse(text);
  }

  const policy = 'path "secret/data/*" { capabilities = ["read"] }';
  await post("sys/policies/acl/reader", { policy });
  return {
    url,
    post,
    // A new store refuses writes for a moment, while it sets itself up.
    put: (path, data) => until(() => post(`secret/data/${path}`, { data })),
    newToken: async () =>
      (await post("auth/token/create", { policies: ["reader"] })).auth.client_token,
    revoke: (token) => post("auth/token/revoke", { token }),
    seal: () => post("sys/seal"),
    unseal: () => post("sys/unseal", { key }),
  };
}

async function freePort() {
  const { url, stop } = await startOrigin();
  await stop();
  return new URL(url).port;
}
