import { type ChildProcess, fork } from "node:child_process";
import { once } from "node:events";
import { Etcd3 } from "etcd3";
import { hasEtcd, startEtcd } from "../../demos/fleet/local-etcd.js";
import { median } from "../harness/interleave.js";
import { type Arrival, KEYS, now, PROCESSES, type Side } from "./setup.js";

const WARM_UP_ROUNDS = 50;
const ROUNDS = 200;

/** The next message of every worker. */
function hearFrom<Message>(workers: ChildProcess[]): Promise<Message[]> {
  const signal = AbortSignal.timeout(60_000);
  return Promise.all(workers.map(async (worker) => (await once(worker, "message", { signal }))[0]));
}

/**
 * The median time from sending a commit to the last effect of 200 stores in 4 processes, and to the
 * last callback of as many bare etcd3 watchers. The two take turns. Gives nothing without etcd.
 */
export async function fleetLatency(): Promise<
  { setpointMs: number; bareMs: number; ratio: number } | undefined
> {
  if (!hasEtcd()) return;
  const cluster = await startEtcd();
  const client = new Etcd3({ hosts: cluster.hosts });
  const workers: ChildProcess[] = [];
  try {
    const sides: Side[] = ["setpoint", "bare"];
    for (const side of sides)
      for (const [key, value] of Object.entries(KEYS))
        await client.put(`/${side}/${key}`).value(value);
    const script = new URL("worker.ts", import.meta.url);
    while (workers.length < PROCESSES)
      workers.push(fork(script, cluster.hosts, { execArgv: ["--import", "tsx"] }));
    await hearFrom(workers);

    const times: Record<Side, number[]> = { setpoint: [], bare: [] };
    for (let round = 1; round <= WARM_UP_ROUNDS + ROUNDS; round++) {
      for (const side of round % 2 ? sides : sides.toReversed()) {
        const arriving = hearFrom<Arrival>(workers);
        const start = now();
        await client.put(`/${side}/round`).value(round);
        const last = Math.max(...(await arriving).map(({ at }) => at));
        if (round > WARM_UP_ROUNDS) times[side].push(last - start);
      }
    }
    const [setpointMs, bareMs] = [median(times.setpoint), median(times.bare)];
    return { setpointMs, bareMs, ratio: setpointMs / bareMs };
  } finally {
    for (const worker of workers) worker.kill();
    client.close();
    await cluster.stop();
  }
}
