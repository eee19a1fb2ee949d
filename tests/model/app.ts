import { t, table } from "setpoint";

const digit = (options) => t.integer({ min: 0, max: 9, ...options });

/** Few entries and few values, so that random steps keep meeting each other. */
export const App = table({
  name: t.string({ default: "a" }),
  proxy: t.optional(t.string()),
  tags: t.list(t.string(), { default: ["a"] }),
  // Keys that are numbers have one order, so no step only reorders the map.
  limits: t.map(digit(), { default: { 1: 1 } }),
  pool: table(
    {
      min: digit({ default: 1 }),
      max: digit({ default: 3 }),
      retry: table({ on: t.boolean({ default: false }) }),
    },
    { validate: ({ min, max }) => (min > max ? "min is above max" : undefined) },
  ),
});

// The model's own account of that table. It holds data flat, by dotted path.

export const defaults = {
  name: "a",
  proxy: undefined,
  tags: ["a"],
  limits: { 1: 1 },
  "pool.min": 1,
  "pool.max": 3,
  "pool.retry.on": false,
};

export const leaves = Object.keys(defaults);
export const tables = ["pool", "pool.retry"];

/** The entries at or below a path. The empty path is the whole store. */
export const under = (path) =>
  leaves.filter((leaf) => !path || leaf === path || leaf.startsWith(`${path}.`));

export const inRange = (flat) =>
  [flat["pool.min"], flat["pool.max"], ...Object.values(flat.limits ?? {})].every(
    (number) => number === undefined || number <= 9,
  );

export const keepsRule = (flat) => flat["pool.min"] <= flat["pool.max"];

export const at = (data, path) =>
  path ? path.split(".").reduce((node, key) => node?.[key], data) : data;

export function put(data, path, value) {
  const keys = path.split(".");
  let parent = data;
  for (const key of keys.slice(0, -1)) {
    parent[key] ??= {};
    parent = parent[key];
  }
  parent[keys.at(-1)] = structuredClone(value);
}

export function nest(flat) {
  const data = {};
  for (const [path, value] of Object.entries(flat)) put(data, path, value);
  return data;
}

export const flatten = (data) =>
  Object.fromEntries(
    leaves.map((leaf) => [leaf, at(data, leaf)]).filter(([, value]) => value !== undefined),
  );

const KEYS = [...leaves.flatMap((path) => path.split(".")), "1", "2"];

/** Text that is the same for equal values, for a `derive` whose result need not change. */
export const fingerprint = (value) => JSON.stringify([value], KEYS);
