import { t, table } from "setpoint";
import { etcd } from "setpoint/etcd";
import { expect, test } from "vitest";
import { open, rejection, until } from "../support/remote.js";
import { clientOf, putAll, sharedEtcd } from "./support.js";

const fresh = sharedEtcd();
const NAMES = [..."abcdefgh"];
const Texts = table(Object.fromEntries(NAMES.map((name) => [name, t.string({ default: "" })])));
const MIB = "x".repeat(2 ** 20);
const lengths = ({ config }) => NAMES.map((name) => config.value[name].length);

test.each([
  ["a client", (client) => client, "/app"],
  ["a namespace", (client) => client.namespace("/team"), "/app"],
  ["all of a namespace", (client) => client.namespace("/team/"), ""],
])("past 4 MiB, the keys of %s are read, followed and unset", async (_, within, prefix) => {
  const { client, url } = await fresh({ "/zone": "not ours" });
  const source = (client) => etcd(within(client), { prefix, writable: true });
  const writer = await open(Texts, source(client));
  const follower = await open(Texts, source(clientOf(url)), { watch: true });
  // The small values in front lead a reader to expect small ones after them.
  const values = ["1", "2", MIB, MIB, MIB, MIB, MIB, "3"];
  for (const [index, name] of NAMES.entries()) {
    writer.config.set(name, values[index]);
    await writer.config.save();
  }
  const expected = values.map(({ length }) => length);
  await until(() => expect(lengths(follower)).toEqual(expected));

  const later = await open(Texts, source(clientOf(url)));
  expect(lengths(later)).toEqual(expected);
  later.config.unset("c");
  await later.config.save();
  await until(() => expect(follower.config.value.c).toBe(""));
  expect(follower.errors).toEqual([]);
});

test.each([false, true])("pages are of one revision, with a compaction: %s", async (compacted) => {
  const page = "x".repeat(600);
  const { client, url } = await fresh({ "/app/a": `1${page}`, "/app/h": `1${page}` });
  let changed = false;
  const reader = clientOf(url, { grpcOptions: { "grpc.max_receive_message_length": 1000 } });
  // Both keys change as soon as the first page has come.
  const { getAll } = reader;
  reader.getAll = () => {
    const request = getAll.call(reader);
    const { exec } = request;
    request.exec = async () => {
      const answer = await exec.call(request);
      if (changed) return answer;
      changed = true;
      const { header } = await putAll(client, { "/app/a": `2${page}`, "/app/h": `2${page}` });
      if (compacted) await client.kv.compact({ revision: header.revision, physical: true });
      return answer;
    };
    return request;
  };
  const { value } = (await open(Texts, etcd(reader, { prefix: "/app" }))).config;
  expect(value.a[0] + value.h[0]).toBe(compacted ? "22" : "11");
});

test("one value that is too large for the client names the option to raise", async () => {
  const { url } = await fresh({ "/app/a": "x".repeat(2000) });
  const client = clientOf(url, { grpcOptions: { "grpc.max_receive_message_length": 1000 } });
  const error = await rejection(open(Texts, etcd(client, { prefix: "/app" })));
  expect(error.message).toContain("Raise grpc.max_receive_message_length");
});

test("a saved key stays on its lease, and the others get none", async () => {
  const { client } = await fresh({ "/app/b": "old" });
  const lease = client.lease(300, { autoKeepAlive: false });
  await lease.put("/app/a").value("old");
  const { config } = await open(Texts, etcd(client, { prefix: "/app", writable: true }));
  for (const name of "abc") config.set(name, "new");
  await config.save();
  expect(await client.get("/app/a")).toBe("new");
  await lease.revoke();
  expect(await client.getAll().strings()).toEqual({ "/app/b": "new", "/app/c": "new" });
});

test("closing many stores leaves their client in working order", async () => {
  const { client, url } = await fresh();
  const source = etcd(client, { prefix: "/app" });
  const stores = await Promise.all(NAMES.map(() => open(Texts, source, { watch: true })));
  await client.put("/app/a").value("1");
  await until(() => expect(stores.map(({ config }) => config.value.a).join("")).toBe("11111111"));
  await Promise.all(stores.map(({ config }) => config.close()));
  await until(async () => {
    const metrics = await (await fetch(`${url}/metrics`)).text();
    expect(metrics.match(/^etcd_debugging_mvcc_watch_stream_total (\d+)/m)[1]).toBe("0");
  });
  expect(await client.get("/app/a")).toBe("1");
});
