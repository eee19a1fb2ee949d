import { FOREIGN, MAPS } from "./app.js";
import { at, nameOf } from "./data.js";

export const KINDS = ["edit", "add", "remove", "move", "copy"];

/** One of the changes that could be made to a setting in `data`, of the kind wanted if possible. */
export function choose(world, data, { setting, kind, index }) {
  const all = [...choices(world, data[setting], [setting])];
  const wanted = all.filter((choice) => choice.kind === kind);
  const pool = wanted.length ? wanted : all;
  const chosen = pool[index % pool.length];
  if (chosen?.value?.kind) world.unusedTags.shift();
  return chosen;
}

function* choices(world, node, path) {
  if (path[0] === "theme") yield { kind: "edit", path, value: world.newValue() };
  else if (Array.isArray(node)) yield* inList(world, node, path);
  else if (node && path.length === 1 && MAPS.includes(path[0])) yield* inMap(world, node, path);
  else if (node?.kind) yield* inUnion(world, node, path);
  else if (typeof node === "object" && node) yield* inTable(world, node, path);
}

const newServer = (world) => ({ host: world.newValue(), note: world.newValue() });

function* inList(world, items, path) {
  const add = (kind, value, first?) => ({ kind, path: [...path, nameOf(value)], value, first });
  yield add("add", path[0] === "plugins" ? world.newValue() : newServer(world));
  // In these two, another source has a say in the order.
  const ordered = !["plugins", "mirrors"].includes(path[0]);
  if (ordered) yield add("add", newServer(world), true);
  for (const item of items) {
    const itemPath = [...path, nameOf(item)];
    yield { kind: "remove", path: itemPath };
    if (ordered && item !== items[0]) {
      yield { kind: "move", path: itemPath, move: true, first: true };
    }
    if (FOREIGN.test(item.token)) {
      yield { ...add("copy", { ...newServer(world), token: item.token }), tokenOf: itemPath };
    }
    yield* choices(world, item, itemPath);
  }
}

function* inMap(world, map, path) {
  const item = { limits: world.newValue(), dbs: newServer(world), pools: [newServer(world)] };
  const newPath = [...path, world.newValue().replace("-", "")];
  yield { kind: "add", path: newPath, value: item[path[0]] };
  for (const [key, value] of Object.entries(map)) {
    if (value === null) continue;
    yield { kind: "remove", path: [...path, key] };
    if (FOREIGN.test(value.token)) {
      const server = { ...newServer(world), token: value.token };
      yield { kind: "copy", path: newPath, value: server, tokenOf: [...path, key] };
    }
    if (typeof value !== "string") yield* choices(world, value, [...path, key]);
    else yield { kind: "edit", path: [...path, key], value: world.newValue() };
  }
}

function* inUnion(world, variant, path) {
  yield* inTable(world, variant, [...path, variant.kind]);
  if (world.variablesIn(path[0]).length || !world.unusedTags.length) return;
  const value = { kind: world.unusedTags[0], nodes: [newServer(world)] };
  yield { kind: "add", path, value };
}

function* inTable(world, members, path) {
  for (const key of ["note", "token", "zone"]) {
    const memberPath = [...path, key];
    yield { kind: "edit", path: memberPath, value: world.newValue() };
    // Text can clear what a lower source gives only in some entries. And the members of `db` are
    // saved one by one, so the model, which takes it as one, could not follow a refusal.
    const { textOnly, hasNull } = world.format;
    const unclear = at(world.lower, memberPath) && (textOnly || (path[0] === "db" && !hasNull));
    if (key !== "zone" && members[key] && !unclear) yield { kind: "remove", path: memberPath };
  }
  yield* choices(world, members.nodes, [...path, "nodes"]);
}

/** Two changes that the rule of `proxy` ties together. */
export const proxyChanges = (world, direct) => [
  { path: ["proxy", "mode"], value: world.newValue() + (direct ? "-direct" : "") },
  { path: ["proxy", "url"], value: direct ? undefined : world.newValue() },
];
