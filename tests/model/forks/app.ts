import { t, table } from "setpoint";
import { nest } from "../app.js";

// As in shared-file, each text starts with where it comes from, so that a leak shows.

const note = t.optional(t.string());
const zone = t.string({ default: "default-zone" });
const Server = table({ host: t.string(), zone, note });
const few = (map) => Object.keys(map).length > 3 && "has too many keys";

export const App = table(
  {
    name: t.string({ default: "default-name" }),
    label: t.string(),
    pool: table(
      { min: t.integer({ default: 1 }), max: t.integer({ default: 3 }) },
      { validate: ({ min, max }) => min > max && "min is above max" },
    ),
    limits: t.map(t.string(), { default: {}, validate: few }),
    dbs: t.map(Server, { default: {} }),
    proxy: t.optional(Server),
    cache: t.union(
      "kind",
      { disk: table({ zone, note }), web: table({ note }) },
      { default: { kind: "disk" } },
    ),
    servers: t.list(Server, { default: [] }),
  },
  { fallbacks: { label: ({ name }) => `default-for-${name}` } },
);

export const ENTRIES = "name label pool.min pool.max limits dbs proxy cache servers".split(" ");

export const isValid = (flat) => flat["pool.min"] <= flat["pool.max"] && !few(flat.limits);

const server = (host) => ({ host, note: `${host}-note#` });

/** What each source may give. Each edit of a source has its own #. */
const GIVEN = {
  low: [
    ["name", "base-name#"],
    ["limits.a", "base-a#"],
    ["dbs.a", server("base-db")],
    ["proxy", server("base-proxy")],
    ["cache", { kind: "disk", note: "base-cache#" }],
  ],
  user: [
    ["name", "own-name#"],
    ["pool.max", 2],
    ["limits", { a: "own-a#", b: "own-b#" }],
    ["dbs", { a: server("own-a"), b: server("own-b") }],
    ["proxy", { ...server("own-proxy"), zone: "own-zone#" }],
    ["cache", { kind: "disk", zone: "own-cache#" }],
    ["servers", [server("own-first"), server("own-second")]],
  ],
  high: [
    ["name", "var-name#"],
    ["limits.b", "var-b#"],
    ["dbs.a", server("var-db")],
    ["proxy", server("var-proxy")],
  ],
};

/** The data of a source. Each bit of `choice` is for one thing that it may give. */
export function dataOf(source, choice, version) {
  const given = GIVEN[source].filter((_, bit) => choice & (1 << bit));
  return JSON.parse(JSON.stringify(nest(Object.fromEntries(given))).replaceAll("#", version));
}

const inServer = (...target) => [target, [...target, "note"], [...target, "zone"]];

/** Each entry, and its parts, as the entry's path and the steps from there. */
export const TARGETS = [
  ...ENTRIES.map((path) => [path]),
  ...[..."abcd"].map((key) => ["limits", key]),
  ...inServer("dbs", "a"),
  ...inServer("dbs", "b"),
  ...inServer("proxy").slice(1),
  ["cache", "note"],
  ...inServer("servers", 0),
  ...inServer("servers", 1),
];

export const entryAt = (store, [path, ...steps]) =>
  steps.reduce((entry, step) => entry.at(step), store.entry(path));

export const valueAt = (data, steps) => steps.reduce((value, step) => value?.[step], data);

/** What to write to a target that has `present`: its input, and the value that this gives. */
export function writeFor(target, present, choice, text) {
  const [path, ...steps] = target;
  const both = (value) => ({ input: value, value });
  const added = { host: text, note: `${text}-note` };
  const filled = { ...added, zone: "default-zone" };
  if (path.startsWith("pool")) return both(choice % 5);
  if (path === "name" || path === "label" || steps.at(-1) === "zone") return both(text);
  if ((path === "proxy" || steps.length) && choice % 4 === 0) return both(undefined);
  if (steps.at(-1) === "note" || (path === "limits" && steps.length)) return both(text);
  if (path === "limits") return both({ ...present, ["abcd"[choice % 4]]: text });
  if (path === "dbs" && !steps.length)
    return { input: { ...present, b: added }, value: { ...present, b: filled } };
  if (path === "cache") return both({ ...(choice % 2 ? present : { kind: "web" }), note: text });
  if (path === "servers" && !steps.length) {
    if (choice % 3 === 0) return both(present.slice(1));
    const placed = (item) => present.toSpliced(choice % 2 ? 0 : present.length, 0, item);
    return { input: placed(added), value: placed(filled) };
  }
  if (present) return both({ ...present, note: text });
  return { input: added, value: filled };
}
