import { t, table } from "setpoint";
import { etcd } from "setpoint/etcd";
import { expect, test } from "vitest";
import { Server } from "../save/support.js";
import { vars } from "../support/config.js";
import { open, rejection } from "../support/remote.js";
import { sharedEtcd } from "./support.js";

const fresh = sharedEtcd();
const app = (client) => etcd(client, { prefix: "/app", writable: true, allowSecrets: true });
const keysOf = (client) => client.getAll().strings();

const App = table({
  hosts: t.list(t.string(), { default: [] }),
  pools: t.map(t.list(Server), { default: {} }),
  db: Server.with({ default: { host: "a" } }),
  extra: t.optional(t.unknown()),
});

test.each(["in turn", "at once"])("two stores push to a list, and save %s", async (when) => {
  const { client } = await fresh({ "/app/hosts": '["a"]' });
  const stores = [];
  for (const host of ["b", "c"]) {
    const { config } = await open(App, app(client));
    config.modify((draft) => void draft.hosts.push(host));
    stores.push(config);
  }
  if (when === "at once") await Promise.all(stores.map((config) => config.save()));
  else for (const config of stores) await config.save();
  const { config } = await open(App, app(client));
  expect(config.value.hosts.toSorted()).toEqual(["a", "b", "c"]);
});

test("a push to a list in a map leaves out the variable that patches it", async () => {
  const { client } = await fresh({ "/app/pools": '{"eu":[{"host":"a"}]}' });
  const patch = vars({ APP_POOLS__eu__0__TOKEN: "FOREIGN" }, { allowSecrets: true });
  const { config } = await open(App, [app(client), patch]);
  config.modify((draft) => void draft.pools.eu.push({ host: "b", port: 81 }));
  await config.save();
  const keys = await keysOf(client);
  expect(Object.keys(keys)).toEqual(["/app/pools"]);
  expect(JSON.parse(keys["/app/pools"])).toEqual({ eu: [{ host: "a" }, { host: "b", port: 81 }] });
});

test("a set of a table leaves out what variables gave", async () => {
  const { client } = await fresh();
  const given = vars({ APP_DB_HOST: "FOREIGN", APP_DB_TOKEN: "FOREIGN" }, { allowSecrets: true });
  const { config } = await open(App, [app(client), given]);
  config.set("db", { ...config.value.db, port: 81 });
  await config.save();
  expect(await keysOf(client)).toEqual({ "/app/db/port": "81" });
});

test.each([
  ["alone", new Date(0)],
  ["in a table", { since: new Date(0) }],
  ["in a list", [new Date(0)]],
])("a date in unknown data, %s, is refused", async (_, value) => {
  const { client } = await fresh();
  const { config } = await open(App, app(client));
  config.set("extra", value);
  const { message } = await rejection(config.save());
  expect(await keysOf(client)).toEqual({});
  expect(message).toContain("extra");
  expect(message).toContain("revert");
});
