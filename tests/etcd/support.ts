import { once } from "node:events";
import { connect, createServer } from "node:net";
import { Etcd3 } from "etcd3";
import { afterAll, beforeAll, onTestFinished } from "vitest";
import { startEtcd } from "../../demos/fleet/local-etcd.js";

/** A client for the length of a test. */
export function clientOf(hosts, options = {}) {
  const client = new Etcd3({ hosts, ...options });
  onTestFinished(() => client.close());
  return client;
}

/** A cluster for the length of a test. */
export async function ownEtcd(size, flags) {
  const cluster = await startEtcd(size, flags);
  onTestFinished(cluster.stop);
  return cluster;
}

/** One server for a file of tests. The function that it returns empties it, and sets some keys. */
export function sharedEtcd() {
  let cluster: Awaited<ReturnType<typeof startEtcd>>;
  beforeAll(async () => {
    cluster = await startEtcd();
  });
  afterAll(() => cluster?.stop());
  return async (keys = {}) => {
    const client = clientOf(cluster.hosts);
    await client.delete().all();
    await putAll(client, keys);
    return { client, url: cluster.hosts[0] };
  };
}

/** Sets keys in one transaction. */
export function putAll(client, keys) {
  const puts = Object.entries(keys).map(([key, value]) => client.put(key).value(value));
  return client
    .if("absent", "Create", "==", 0)
    .then(...puts)
    .commit();
}

/** The network between a client and a server, which a test can cut or silence. */
export async function startLink(url) {
  const sockets = new Set();
  let down = false;
  const server = createServer((near) => {
    if (down) return void near.destroy();
    const far = connect(new URL(url).port, "127.0.0.1");
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      sockets.add(from);
      from.on("error", () => {}).on("close", () => to.destroy());
      from.pipe(to);
    }
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const link = {
    url: `http://127.0.0.1:${server.address().port}`,
    cut() {
      down = true;
      for (const socket of sockets) socket.destroy();
    },
    mend() {
      down = false;
    },
    /** The open connections stay open, and carry nothing more. */
    silence() {
      for (const socket of sockets) socket.unpipe();
    },
  };
  onTestFinished(() => {
    link.cut();
    server.close();
  });
  return link;
}
