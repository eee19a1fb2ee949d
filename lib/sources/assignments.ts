import type { Locate, Place } from "../data/format.js";
import { Meter } from "../data/meter.js";
import { type Data, own, put } from "../data/plain.js";
import { HIDDEN } from "../issues/wording.js";
import type { Description, LoadContext } from "../load/source.js";
import type { Definition } from "../schema/definition.js";
import type { Setting } from "../schema/setting.js";
import { itemOf } from "./destination.js";

/** One value of a flat source, such as a variable or a flag, and where it goes in the table. */
export interface Assignment {
  readonly path: readonly string[];
  readonly value: unknown;
  readonly place: Place;
}

/**
 * The dotted path that a message may give for an assignment. The keys of a secret map are part of
 * the secret: they are `hidden`, and the name of the variable or file must not be shown either.
 */
export function shownPath(
  table: Setting,
  keys: readonly string[],
): { path: string; hidden: boolean; secret: boolean } {
  let field: Definition | undefined = table.field;
  let { secret } = table;
  let hidden = false;
  const steps = keys.map((key) => {
    const { members, shape } = field?.kind ?? {};
    const hides = secret && (shape === "map" || shape === "any");
    field = (field && itemOf(field)) ?? (own(members, key) as Definition | undefined);
    secret ||= !!field?.kind.secret;
    hidden ||= hides;
    return hides ? HIDDEN : key;
  });
  return { path: [table.path, ...steps].filter(Boolean).join("."), hidden, secret };
}

const idOf = (path: readonly string[]): string => JSON.stringify(path);

/** Nested data for assignments, of which none lies inside another. */
function nest(
  assignments: readonly Assignment[],
  table: Setting,
): { data: unknown; locate: Locate } {
  const meter = new Meter();
  const top: Data = {};
  const places = new Map<string, Place>();
  for (const { path, value, place } of assignments) {
    let node = top;
    let key = "data";
    path.forEach((next, depth) => {
      meter.step();
      if (!own(node, key)) put<unknown>(node, key, {});
      node = node[key] as Data;
      key = next;
      // A table or map is placed at the first assignment into it.
      const id = idOf(path.slice(0, depth + 1));
      if (depth === path.length - 1) places.set(id, place);
      else if (!places.has(id)) {
        places.set(id, shownPath(table, path).hidden ? { ...place, key: HIDDEN } : place);
      }
    });
    put(node, key, value);
  }
  return { data: top.data, locate: (path) => places.get(idOf(path)) };
}

/**
 * Turns assignments into the data for `load` to return. One that gives a whole table, list or map
 * goes into a layer below those that give its parts. Of two for the same path, the last wins.
 */
export function assign(
  assignments: readonly Assignment[],
  context: Pick<LoadContext, "table" | "describe" | "underlay">,
  description: Description = {},
): unknown {
  const build = (some: readonly Assignment[]): { data: unknown; locate: Locate } => {
    const meter = new Meter();
    const outer = new Set<string>();
    for (const { path } of some) {
      meter.step(path.length * 100);
      for (const depth of path.keys()) outer.add(idOf(path.slice(0, depth)));
    }
    const wholes = some.filter(({ path }) => outer.has(idOf(path)));
    if (wholes.length) {
      const { data, locate } = build(wholes);
      context.underlay(data, { ...description, locate });
    }
    return nest(
      some.filter(({ path }) => !outer.has(idOf(path))),
      context.table,
    );
  };
  const { data, locate } = build(assignments);
  context.describe({ ...description, locate });
  return data;
}
