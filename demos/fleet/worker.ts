// One process of the fleet. It reports to the process that started it, which does the printing.
import { Etcd3 } from "etcd3";
import { ConfigError, effect, loadStore } from "setpoint";
import { etcd } from "setpoint/etcd";
import { cached } from "setpoint/node";
import { PREFIX, Shop } from "./config.js";

const [hosts, cachePath] = process.argv.slice(2) as [string, string];
const report = (line: string): void => void process.send?.(line);

const client = new Etcd3({ hosts });
const config = await loadStore(Shop, {
  sources: [cached(etcd(client, { prefix: PREFIX }), cachePath)],
  watch: true,
  onWarning: ({ message }) => report(`warning: ${message}`),
  onError: (error) =>
    report(`keeps its values: ${error instanceof ConfigError ? error.issues[0]?.message : error}`),
});

effect(() => {
  const { logLevel, pool } = config.value;
  report(`pool ${pool.min} to ${pool.max}, logging at ${logLevel}`);
});

process.once("disconnect", async () => {
  await config.close();
  client.close();
});
