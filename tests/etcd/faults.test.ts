import { execFile } from "node:child_process";
import { rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { t, table } from "setpoint";
import { etcd } from "setpoint/etcd";
import { cached } from "setpoint/node";
import { expect, test } from "vitest";
import { open, rejection, until } from "../support/remote.js";
import { clientOf, ownEtcd, putAll, sharedEtcd, startLink } from "./support.js";

const fresh = sharedEtcd();
const watch = { watch: true };
const App = table({ pool: t.integer({ default: 1 }), note: t.string({ default: "" }) });
const app = (hosts, options) => etcd(clientOf(hosts), { prefix: "/app", ...options });

/** Waits until stores have a value, and no error. */
function converge(stores, value) {
  return until(() => {
    for (const { config } of [stores].flat()) {
      expect(config.value).toMatchObject(value);
      expect(config.status.value.error).toBeUndefined();
    }
  });
}

const showsOutage = ({ config }) =>
  until(() => expect(config.status.value.error?.issues[0].code).toBe("source"));

/** Sets `pool` as soon as the cluster takes writes. */
function setPool(hosts, pool) {
  const put = clientOf(hosts).put("/app/pool").value(pool);
  return until(() => put.options({ deadline: Date.now() + 2000 }).exec());
}

async function compact(client) {
  const { header } = await client.put("/other").value(1);
  await client.kv.compact({ revision: header.revision, physical: true });
}

test("a lost connection shows in status, and what was missed arrives though it was compacted", async () => {
  const { client, url } = await fresh({ "/app/note": "old" });
  const link = await startLink(url);
  const store = await open(App, app(link.url), watch);
  await client.put("/app/pool").value(2);
  await converge(store, { pool: 2 });

  link.cut();
  await showsOutage(store);
  expect(store.config.value).toEqual({ pool: 2, note: "old" });
  await client.put("/app/pool").value(3);
  await client.delete().key("/app/note");
  await compact(client);
  link.mend();
  await converge(store, { pool: 3, note: "" });
  expect(store.errors).toHaveLength(1);

  await client.put("/app/pool").value(4);
  await converge(store, { pool: 4 });
});

test("a compaction between the load and the watch loses nothing", async () => {
  const { client, url } = await fresh();
  const slow = {
    name: "slow",
    async load() {
      await client.put("/app/pool").value(2);
      await compact(client);
    },
  };
  const store = await open(App, [app(url, { heartbeat: "1h" }), slow], watch);
  await converge(store, { pool: 2 });
  await client.put("/app/pool").value(3);
  await converge(store, { pool: 3 });
  expect(store.errors).toEqual([]);
});

test("the heartbeat finds a connection that has gone silent", async () => {
  const { client, url } = await fresh();
  const link = await startLink(url);
  const store = await open(App, app(link.url, { heartbeat: 200, timeout: "2s" }), watch);
  await client.put("/app/pool").value(2);
  await converge(store, { pool: 2 });
  link.silence();
  await client.put("/app/pool").value(3);
  await converge(store, { pool: 3 });
});

test("stores converge after a restart, and after one that lost the data", async () => {
  const { hosts, members } = await ownEtcd();
  const [server] = members;
  const options = { heartbeat: "1h" };
  const shared = app(hosts, options);
  const sources = [shared, shared, app(hosts, options)];
  const stores = await Promise.all(sources.map((source) => open(App, source, watch)));
  for (const pool of [2, 3, 4]) await setPool(hosts, pool);
  await converge(stores, { pool: 4 });

  await server.stop();
  await Promise.all(stores.map(showsOutage));
  await server.start();
  await converge(stores, { pool: 4 });
  await setPool(hosts, 5);
  await converge(stores, { pool: 5 });

  // Revisions now start again, below those that the stores have seen.
  await server.stop();
  rmSync(server.dataFolder, { recursive: true });
  await server.start();
  await converge(stores, { pool: 1 });
  await setPool(hosts, 6);
  await converge(stores, { pool: 6 });
}, 120_000);

test.each(["killed", "frozen"])(
  "stores converge when the leader of three is %s",
  async (fate) => {
    const { hosts, members } = await ownEtcd(3);
    const statuses = await Promise.all(hosts.map((host) => clientOf(host).maintenance.status()));
    const leader = members[statuses.findIndex(({ leader, header }) => leader === header.member_id)];
    const others = hosts.filter((host) => host !== leader.url);

    // At first, one store can reach only the leader, so that its watch is surely there.
    const links = await Promise.all(others.map(startLink));
    for (const link of links) link.cut();
    const options = { heartbeat: fate === "frozen" ? 500 : "1h", timeout: "2s", optional: true };
    const reach = [[leader.url, ...links.map(({ url }) => url)], hosts, hosts, ...others];
    const stores = await Promise.all(reach.map((some) => open(App, app(some, options), watch)));
    await setPool(hosts, 2);
    await converge(stores, { pool: 2 });
    for (const link of links) link.mend();

    if (fate === "killed") await leader.stop();
    else leader.process.kill("SIGSTOP");
    for (const pool of [3, 4]) {
      await setPool(others, pool);
      await converge(stores, { pool });
    }
  },
  120_000,
);

test("with cached, a process starts while etcd is down, and catches up", async () => {
  const { hosts, members } = await ownEtcd();
  const [server] = members;
  const path = join(dirname(server.dataFolder), "cache.json");
  await putAll(clientOf(hosts), { "/app/pool": 2, "/app/note": "007" });
  await (await open(App, cached(app(hosts), path), watch)).config.close();

  await server.stop();
  expect((await rejection(open(App, app(hosts)))).message).toContain("etcd is out of reach");
  const store = await open(App, cached(app(hosts, { writable: true }), path), watch);
  expect(store.config.value).toEqual({ pool: 2, note: "007" });
  expect(store.warnings[0].message).toContain(path);
  store.config.set("note", "later");
  expect((await rejection(store.config.save())).message).toContain("Could not be saved");

  await server.start();
  await setPool(hosts, 3);
  await converge(store, { pool: 3 });
  await store.config.save();
  expect(await clientOf(hosts).get("/app/note")).toBe("later");
});

test("a load from a frozen server times out", async () => {
  const { hosts, members } = await ownEtcd();
  members[0].process.kill("SIGSTOP");
  const error = await rejection(open(App, app(hosts, { timeout: 200 })));
  expect(error.message).toContain("did not answer within 200 ms");
});

test.each([
  ["the store, then the client", "await config.close(); client.close();"],
  ["only the client", "client.close();"],
])("a process ends by itself after closing %s", async (_, ending) => {
  const { url } = await fresh();
  const script = `
    import { Etcd3 } from "etcd3";
    import { loadStore, t, table } from "setpoint";
    import { etcd } from "setpoint/etcd";
    const client = new Etcd3({ hosts: process.argv[1] });
    const sources = [etcd(client, { prefix: "/app", heartbeat: 100 })];
    const App = table({ pool: t.integer({ default: 1 }) });
    const config = await loadStore(App, { sources, watch: true, onError() {} });
    const changed = new Promise((resolve) => config.onChange(resolve));
    await Promise.all([changed, client.put("/app/pool").value(2)]);
    console.log(String(config.value.pool));
    ${ending}`;
  const args = ["--input-type=module", "--eval", script, url];
  const { stdout } = await promisify(execFile)(process.execPath, args, { timeout: 30_000 });
  expect(stdout.trim()).toBe("2");
});
