import { t, table } from "setpoint";
import { etcd } from "setpoint/etcd";
import { cached } from "setpoint/node";
import { expect, test } from "vitest";
import { tempFolder } from "../support/files.js";
import { open, rejection } from "../support/remote.js";
import { clientOf, ownEtcd } from "./support.js";

const App = table({ pool: t.integer({ default: 1 }) });

test("a cache is not used for another prefix or namespace", async () => {
  const path = tempFolder().path("cache.json");
  const cluster = await ownEtcd(1);
  const client = clientOf(cluster.hosts);
  await client.put("/prod/pool").value("8");
  const live = await open(App, cached(etcd(client, { prefix: "/prod" }), path), { watch: true });
  await live.config.close();
  await cluster.stop();

  const start = (from, prefix) => open(App, cached(etcd(from, { prefix, timeout: 200 }), path));
  expect((await rejection(start(client, "/staging"))).message).toContain("another URL, prefix");
  const other = client.namespace("/eu");
  expect((await rejection(start(other, "/prod"))).message).toContain("another URL, prefix");
  expect((await start(client, "/prod/")).config.value.pool).toBe(8);
});
