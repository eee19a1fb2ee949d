import { Etcd3 } from "etcd3";
import { effect, loadStore } from "setpoint";
import { etcd } from "setpoint/etcd";
import { type Arrival, now, Service, WATCHERS_EACH } from "./setup.js";

const hosts = process.argv[2] as string;

/** Counts the watchers that have seen each round, and reports the last. */
function counter(): (round: number) => void {
  const seen: number[] = [];
  return (round) => {
    seen[round] = (seen[round] ?? 0) + 1;
    if (round && seen[round] === WATCHERS_EACH) process.send?.({ at: now() } satisfies Arrival);
  };
}

/** Each watcher stands for a server, so it has a connection of its own. */
const connect = (): Etcd3 =>
  new Etcd3({ hosts, grpcOptions: { "grpc.use_local_subchannel_pool": 1 } });

const [storeSaw, watcherSaw] = [counter(), counter()];

for (let count = 0; count < WATCHERS_EACH; count++) {
  const sources = [etcd(connect(), { prefix: "/setpoint" })];
  const config = await loadStore(Service, { sources, watch: true });
  effect(() => storeSaw(config.entries.round.value));

  const watcher = await connect().watch().prefix("/bare/").create();
  watcher.on("put", ({ value }) => watcherSaw(Number(value.toString())));
}

process.once("disconnect", () => process.exit());
process.send?.("ready");
