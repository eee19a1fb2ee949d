// Starts etcd and a few processes that share one configuration, changes it, and shows what they do.
import { type ChildProcess, fork } from "node:child_process";
import { on, once } from "node:events";
import { dirname, join } from "node:path";
import { Etcd3 } from "etcd3";
import { loadStore } from "setpoint";
import { etcd } from "setpoint/etcd";
import { PREFIX, Shop } from "./config.js";
import { HOW_TO_INSTALL, hasEtcd, type Member, startEtcd } from "./local-etcd.js";

if (!hasEtcd()) {
  console.error(HOW_TO_INSTALL);
  process.exit(1);
}

interface Worker {
  readonly name: string;
  readonly process: ChildProcess;
  readonly lines: AsyncIterator<string[]>;
}

const cluster = await startEtcd();
const server = cluster.members[0] as Member;
const client = new Etcd3({ hosts: cluster.hosts });
const workers: Worker[] = [];

function startWorker(): Worker {
  const cachePath = join(dirname(server.dataFolder), "cache.json");
  const child = fork(new URL("worker.ts", import.meta.url), [server.url, cachePath]);
  const lines = on(child, "message", { signal: AbortSignal.timeout(120_000) });
  const worker = { name: `worker ${workers.length + 1}`, process: child, lines };
  workers.push(worker);
  return worker;
}

/** Prints what some workers say, until each has said something that fits. */
async function hear(expected: RegExp, some = workers): Promise<void> {
  for (const { name, lines } of some) {
    for (let line = ""; !expected.test(line); ) {
      [line] = (await lines.next()).value;
      console.log(`  ${name}  ${line}`);
    }
  }
}

try {
  console.log(`etcd is at ${server.url}. Three processes start, with the defaults.`);
  for (let count = 0; count < 3; count++) startWorker();
  await hear(/^pool/);

  console.log("\nOne save changes three entries. No process sees a minimum above its maximum.");
  const admin = await loadStore(Shop, {
    sources: [etcd(client, { prefix: PREFIX, writable: true })],
  });
  admin.modify((draft) => {
    draft.pool = { min: 8, max: 16 };
    draft.logLevel = "debug";
  });
  await admin.save();
  await hear(/^pool 8 to 16/);

  console.log(`\nA typo goes straight into etcd: ${PREFIX}/pool/max is "3o".`);
  await client.put(`${PREFIX}/pool/max`).value("3o");
  await hear(/^keeps/);

  console.log("\nIt is mended.");
  await client.put(`${PREFIX}/pool/max`).value("30");
  await hear(/^pool 8 to 30/);

  console.log("\netcd crashes.");
  await server.stop();
  await hear(/^keeps/);

  console.log("\nA fourth process starts all the same, from the cache.");
  await hear(/^pool/, [startWorker()]);

  console.log("\netcd comes back, and the next change reaches all four.");
  await server.start();
  admin.set("logLevel", "warn");
  await admin.save();
  await hear(/warn$/);
} finally {
  const running = workers.map(({ process }) => process).filter((child) => child.connected);
  for (const child of running) child.disconnect();
  await Promise.all(running.map((child) => once(child, "exit")));
  client.close();
  await cluster.stop();
}
