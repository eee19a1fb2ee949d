// Compiled, never run. Each line under @ts-expect-error must fail to compile.
import type { ReadonlySignal, Signal } from "@preact/signals-core";
import {
  type At,
  createStore,
  type Entry,
  env,
  type Field,
  type Fork,
  fork,
  type Infer,
  type Input,
  loadStore,
  type Path,
  Secret,
  type Source,
  type Store,
  type Table,
  t,
  table,
  values,
} from "setpoint";
import { z } from "zod";

type Equal<A, B> =
  (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
declare function same<A, B>(proof: Equal<A, B>): void;

class Color {
  #hex = "";
  hex() {
    return this.#hex;
  }
}

// Exported, because a library must be able to emit declarations for its table.
export const Database = table({
  host: t.string(),
  password: t.secret(t.string()),
  pool: t.integer({ default: 4, min: 1 }),
  timeout: t.duration({ default: "5s" }),
});

export const App = table({
  port: t.port({ default: 8080, flag: { short: "p" } }),
  level: t.enum(["debug", "info"], { default: "info" }),
  name: t.optional(t.string()),
  size: t.bytes({ default: "10 MB" }),
  since: t.date({ default: "2026-01-01" }),
  peer: t.address({ default: "db:5432" }),
  home: t.url({ protocols: ["https"], default: "https://example.com" }),
  servers: t.list(table({ host: t.string(), weight: t.number({ default: 1 }) }), {
    default: [{ host: "a" }],
  }),
  limits: t.map(t.bigint(), { default: {} }),
  cache: t.union(
    "kind",
    { disk: table({ dir: t.path() }), none: table({}) },
    { default: { kind: "none" } },
  ),
  color: t.custom({
    from: t.string(),
    parse: (_text) => new Color(),
    format: (color) => color.hex(),
    default: new Color(),
  }),
  words: t.schema(
    z.string().transform((text) => text.split(" ")),
    { default: "a b" },
  ),
  db: Database.with({ default: { host: "localhost" } }),
});
export const config = createStore(App);
export const pool = config.entries.db.pool;
export const { get, set, explain, toJSON } = config;

type Value = Infer<typeof App>;
same<Value["level"], "debug" | "info">(true);
same<Value["name"], string | undefined>(true);
same<Value["servers"], readonly { readonly host: string; readonly weight: number }[]>(true);
same<Value["cache"], { readonly kind: "disk"; readonly dir: string } | { readonly kind: "none" }>(
  true,
);
same<Value["color"], Color>(true);
same<Value["words"], readonly string[]>(true);
same<Value["db"]["password"], Secret<string>>(true);
same<ReturnType<typeof pool.peek>, number>(true);

export const input: Input<typeof App> = { db: { password: "plain", timeout: "1h30m" } };
export const signal: Signal<number> = config.entries.db.timeout;
export const derived: ReadonlySignal<string> = config.derive(() => config.get("db.host"));
export const entry: Entry<number> = config.entry("db.timeout");
export const anyEntry: Entry = config.entry("db");
export const anyTable: Table = App;
export const anyFields: Field[] = [
  t.string(),
  t.list(t.integer({ default: 1 })),
  t.secret(t.string()),
];
export const loaded: Promise<Store<typeof App>> = loadStore(App);
export const anyStore: Store = config;
export const source: Source = {
  name: "own",
  load: async () => ({}),
  watch: (changed) => () => clearInterval(setInterval(changed)),
  save: async (edits) => edits[0]?.path,
};

export function open<T extends Table>(declared: T): Store<T> {
  return createStore(declared);
}

export function read<T extends Table, P extends Path<T>>(
  store: Store<T>,
  path: P,
): Infer<At<T, P>> {
  store.revert(path);
  return store.get(path);
}
export function dump<T extends Table>(store: Store<T>): Record<string, unknown> {
  return store.toJSON();
}

interface Bindings {
  APP_PORT: string;
  BUCKET: { get(key: string): Promise<string> };
}
declare const bindings: Bindings;
env({ prefix: "APP", vars: bindings });
env({ prefix: "APP", vars: process.env });
env({ prefix: "APP", vars: { APP_PORT: "80" } });
// @ts-expect-error a list is not variables
env({ prefix: "APP", vars: ["APP_PORT=80"] });
// @ts-expect-error nor is a Map
env({ prefix: "APP", vars: new Map([["APP_PORT", "80"]]) });

interface Connection {
  host: string;
}
const json = config.toJSON();
values(json.db);
values(createStore(table({ app: App })).toJSON().app.db);
json.added = json[String(json.port)];
delete json.port;
export const cast = [json.db as { host: string }, json.db as Connection, json.level as string];
// @ts-expect-error a field is not a table
values(json.port);
// @ts-expect-error a misspelt table
values(json.bd);

config.set("db.timeout", "1.5 hours");
config.set("db.password", "plain");
config.set("words", "c d");
config.set("name", undefined);
config.set("db", config.get("db"));
config.entries.db.timeout.value = "PT5S";
config.entries.servers.modify((servers) => void servers.push({ host: "b", weight: 2 }));
config.entries.port.modify((port) => port + 1);
config.entries.level.onChange((value, previous) =>
  same<typeof value | typeof previous, "debug" | "info">(true),
);
config.modify((draft) => {
  draft.db.password = new Secret("x");
  draft.limits.eu = 1n;
});
{
  using _stubbed = config.stub({ db: { timeout: "1s" } });
}
table({ a: t.integer(), b: t.integer() }, { validate: ({ a, b }) => a > b && "a is above b" });
t.list(t.integer(), {
  combine: (lower, higher) => [...higher, ...lower],
  validate: (list) => (list.length ? undefined : "empty"),
});

// @ts-expect-error a misspelt path
config.get("db.pol");
// @ts-expect-error a path into an entry
config.get("limits.eu");
// @ts-expect-error a misspelt entry
config.entries.db.pol;
// @ts-expect-error the wrong type
config.set("port", "80");
// @ts-expect-error not one of the enum's values
config.set("level", "loud");
// @ts-expect-error text that is no duration
config.set("db.timeout", "soon");
// @ts-expect-error a duration with no unit
config.set("db.timeout", "30");
// @ts-expect-error text that is no size
config.set("size", "big");
// @ts-expect-error a required field left out
config.set("db", { host: "a" });
// @ts-expect-error another variant's field
config.set("cache", { kind: "none", dir: "a" });
// @ts-expect-error values are readonly
config.value.db.pool = 1;
// @ts-expect-error deeply so
config.value.servers.push({ host: "a", weight: 1 });
// @ts-expect-error a secret is not its text
export const leaked: string = config.get("db.password");
// @ts-expect-error a stub's misspelt key
config.stub({ db: { pol: 1 } });
// @ts-expect-error an async recipe
config.modify(async () => {});
// @ts-expect-error a derived signal cannot be written
derived.value = "x";
config.modify((draft) => {
  // @ts-expect-error a draft holds values, not inputs
  draft.db.timeout = "5s";
  // @ts-expect-error nor a plain secret
  draft.db.password = "x";
});
// @ts-expect-error a default of the wrong type
t.integer({ default: "4" });
// @ts-expect-error a default outside the enum
t.enum(["a"], { default: "b" });
// @ts-expect-error a misspelt option beside a right one
t.integer({ default: 4, mim: 1 });
// @ts-expect-error another kind's option
t.boolean({ min: 1 });
// @ts-expect-error a default for a field that is not there
Database.with({ default: { host: "a", hots: "b" } });
// @ts-expect-error a builder that was not called
table({ host: t.string });

const WithFallbacks = table(
  { host: t.string(), wait: t.duration(), db: table({ url: t.string() }) },
  {
    fallbacks: {
      "db.url": ({ host }) => host.toUpperCase(),
      wait: ({ host }) => (host ? "5s" : 0),
    },
  },
);
// What has a fallback may be left out.
createStore(table({ app: WithFallbacks })).set("app", { host: "a" });
// @ts-expect-error a fallback for a field that is not there
WithFallbacks.with({ fallbacks: { "db.uri": () => "" } });
// @ts-expect-error a fallback of the wrong type
WithFallbacks.with({ fallbacks: { "db.url": ({ wait }) => wait } });

const Several = table({
  tls: t.oneOf([false, table({ cert: t.string(), port: t.port({ default: 443 }) })], {
    default: false,
  }),
  quota: t.oneOf([-1, "none", t.bytes({ base: 1024 })]),
  grace: t.duration({ unit: "s", default: "1m" }),
});
same<Infer<typeof Several>["tls"], false | { readonly cert: string; readonly port: number }>(true);
same<Infer<typeof Several>["quota"], number | "none">(true);
createStore(table({ app: Several })).set("app", { quota: "1MB" });
createStore(Several).set("tls", { cert: "a" });
createStore(Several).modify((draft) => {
  if (draft.tls) draft.tls.port = 1;
});
// @ts-expect-error a value of none of the fields
createStore(Several).set("tls", true);
// @ts-expect-error a default of none of the fields
t.oneOf([false, t.integer()], { default: true });
// @ts-expect-error a unit that varies in length
t.duration({ unit: "y" });

const { servers, limits, cache, db } = config.entries;
export const weight = servers.at(0).at("weight");
same<typeof weight.value, number | undefined>(true);
const dir = cache.at("dir").value;
same<typeof dir, string | undefined>(true);
const kind = cache.at("kind").value;
same<typeof kind, "disk" | "none">(true);
const limit = limits.at("eu").value;
same<typeof limit, bigint | undefined>(true);
same<ReturnType<typeof weight.toText>, string>(true);
same<typeof weight.origin.value.source, string>(true);
servers.at(0).set({ host: "a" });
config.entry("db").at("timeout").set("5s");
// @ts-expect-error a misspelt field
servers.at(0).at("hots");
// @ts-expect-error a list has positions
servers.at("host");
// @ts-expect-error a secret has no parts
db.password.at("reveal");
// @ts-expect-error nor has a number
db.pool.at("toFixed");
// @ts-expect-error a part of the wrong type
weight.set("1");
// @ts-expect-error an origin cannot be written
weight.origin.value = { source: "a" };

export const someEntries: Entry[] = [servers, limits, cache, db.pool, db.password, weight];
export const timeoutAsNumber: Entry<number> = db.timeout;
export const serversAsValue: Entry<Value["servers"]> = servers;
const valueIn = <V>(entry: Entry<V>): V => entry.value;
export const [someServers, someTimeout] = [valueIn(servers), valueIn(db.timeout)];

const variants = { disk: table({ dir: t.path() }), memory: table({ ttl: t.duration() }) };
t.union("kind", variants, { default: { kind: "memory", ttl: "5s" } });
// @ts-expect-error a default that lacks a required field of its variant
t.union("kind", variants, { default: { kind: "disk" } });
// @ts-expect-error a default of no variant
t.union("kind", variants, { default: { kind: "tape" } });

export const form = fork(config);
same<typeof form, Fork<typeof App>>(true);
export const forkAsStore: Store<typeof App> = fork(form);
// @ts-expect-error a misspelt path
form.set("db.pol", 1);
