import { t, table } from "setpoint";

export const PROCESSES = 4;
export const WATCHERS_EACH = 50;

/** The two contenders. Each is also the prefix of its keys. */
export type Side = "setpoint" | "bare";

/** What a worker says when all of its watchers on one side have seen a change. */
export type Arrival = { readonly at: number };

/** Milliseconds on a clock that all processes of a machine share. */
export const now = (): number => Number(process.hrtime.bigint()) / 1e6;

export const Service = table({
  round: t.integer(),
  logLevel: t.enum(["debug", "info", "warn"], { default: "info" }),
  port: t.port({ default: 8080 }),
  hosts: t.list(t.string(), { default: [] }),
  limits: t.map(t.integer(), { default: {} }),
  db: table({
    host: t.string(),
    pool: t.integer({ default: 4, min: 1 }),
    timeout: t.duration({ default: "5s" }),
  }),
  cache: table({ enabled: t.boolean({ default: true }), size: t.bytes({ default: "64 MiB" }) }),
});

/** What etcd holds under each prefix: a key for every entry. */
export const KEYS = {
  round: "0",
  logLevel: "warn",
  port: "9000",
  hosts: '["a.example", "b.example"]',
  limits: '{"eu": 100, "us": 200}',
  "db/host": "db.example",
  "db/pool": "8",
  "db/timeout": "2s",
  "cache/enabled": "true",
  "cache/size": "128 MiB",
};
