import { t, table } from "setpoint";

// Each value starts with where it comes from: default, base (a lower document), vault (a secret
// of a lower folder), var (a variable), or own (the writable file and those who write to it).

/** What must never reach the file. */
export const FOREIGN = /\b(default|vault|var)-[\w-]+/;

/** Each is used once, so no variant comes back within a scenario. */
export const TAGS = [..."abcd"];

/** `field` gets each field that is required or has a default, and that default. */
function declare(field, proxyOptions?) {
  const text = (fallback?) => field(t.string(), fallback);
  const members = {
    zone: text("default-zone"),
    note: t.optional(t.string()),
    token: t.optional(t.secret(t.string())),
  };
  const Server = table({ host: text(), ...members });
  const Cluster = table({ ...members, nodes: t.list(Server) });
  return table({
    theme: text("default-theme"),
    db: table(members),
    proxy: table({ mode: text("default-mode"), url: t.optional(t.string()) }, proxyOptions),
    limits: field(t.map(t.string()), {}),
    dbs: field(t.map(Server), {}),
    pools: field(t.map(t.list(Server)), {}),
    servers: field(t.list(Server), []),
    backups: field(t.list(Server), []),
    mirrors: field(t.list(Server), []),
    plugins: field(t.list(t.string(), { combine: "merge" }), []),
    cache: t.union("kind", Object.fromEntries(TAGS.map((tag) => [tag, Cluster]))),
    tls: t.optional(Cluster),
  });
}

export const App = declare((field, value) => (value ? field.with({ default: value }) : field), {
  validate: ({ mode, url }) => (mode.endsWith("direct") && url ? "direct takes no url" : undefined),
});

/** Loads just what a file holds. */
export const WithoutDefaults = declare((field) => t.optional(field));

export const MAPS = ["limits", "dbs", "pools"];

const server = (name, more) => ({ host: name, note: `${name}-note`, ...more });
const servers = (name) => [server(`${name}1`), server(`${name}2`, { token: `${name}-token` })];

/** The writable file at the start. */
export const START = {
  db: { note: "own-db" },
  limits: { eu: "own-eu", us: "own-us" },
  dbs: { main: server("own-main"), spare: server("own-spare") },
  pools: { eu: servers("own-eu"), us: servers("own-us") },
  servers: [...servers("own-server"), { host: "own-bare" }],
  mirrors: [server("own-mirror")],
  plugins: ["own-plugin"],
  cache: { kind: TAGS[0], note: "own-cache", nodes: servers("own-cache") },
  tls: { note: "own-tls", nodes: servers("own-tls") },
};

export const SETTINGS = [...Object.keys(START), "theme", "proxy", "backups"];

/** What the other sources may give, as `[source, path, value]`. Each rotation has its own #. */
export const GIVEN = [
  ["base", "theme", "base-theme#"],
  ["base", "db.zone", "base-zone#"],
  ["base", "proxy.url", "base-url#"],
  ["base", "limits.af", "base-af#"],
  ["base", "dbs.old", { host: "base-old", note: "base-old#" }],
  ["base", "backups", [{ host: "base-b1", note: "base-note#" }, { host: "base-b2" }]],
  ["base", "plugins", ["base-plugin"]],
  ["base", "tls.zone", "base-tls#"],
  ["vault", "db.token", "vault-db#"],
  ["vault", "dbs.main.token", "vault-main#"],
  ["vault", "backups", [{ host: "base-b3", token: "vault-backup#" }, { host: "base-b4" }]],
  ["vault", "tls.token", "vault-tls#"],
  ["var", "theme", "var-theme#"],
  ["var", "db.note", "var-db#"],
  ["var", "limits.eu", "var-eu#"],
  ["var", "limits.asia", "var-asia#"],
  ["var", "dbs.main.zone", "var-main#"],
  ["var", "servers.0.token", "var-server#"],
  ["var", "servers.0.note", "var-note#"],
  ["var", "pools.eu.0.token", "var-pool#"],
  ["var", "mirrors", [{ host: "var-mirror", note: "var-mirror#" }]],
  ["var", "plugins", ["var-plugin#"]],
  ["var", "cache.nodes.0.token", "var-cache#"],
  ["var", "tls.nodes.0.note", "var-tls#"],
];
