import { isDeepStrictEqual as equal } from "node:util";
import { FOREIGN, MAPS } from "./app.js";
import { apply, at, copy, nameOf } from "./data.js";

/**
 * What saving the changes to one setting must do: leave the file with `value` for it, or be
 * refused for a reason. Where `mayRefuse` is set, the rules allow both.
 */
export function forecast(world, name, changes, pinned) {
  const data = copy(world.stored);
  // Under a variable's list, a `set` of new items alone replaces the file's list too.
  const isNew = (item) => changes.some(({ isNew, path }) => isNew && path[1] === nameOf(item));
  const isHidden = name === "mirrors" && world.variablesIn(name).length;
  if (isHidden && pinned?.length && pinned.every(isNew)) data[name] = [];
  // A list replaces the lower sources' list, so it starts as a copy of that.
  if (name === "backups") data[name] ??= copy(world.lower[name]) ?? [];
  let mayRefuse = false;

  for (const change of changes) {
    const { path, value, move } = change;
    const parent = path.slice(0, -1);
    const lower = name === "backups" ? {} : world.lower;
    if (!at(data, parent)) {
      const isThere = path.length <= 2 || (at(lower, parent) && at(data, parent) !== null);
      // To add to a list that another writer has removed starts it anew.
      const startsList = name === "pools" && path.length === 3 && value;
      if (isThere || startsList) makeParents(data, path);
      else if (value !== undefined) return { refused: "the item is gone, or is a variable's" };
      else mayRefuse = true;
    }
    if (move && !at(data, path)) mayRefuse = true;

    if (value !== undefined || move || !at(lower, path)) apply(data, change);
    else if (!takesNull(path)) return { refused: "a lower item" };
    else if (!world.format.hasNull) return { refused: "the format has no null" };
    else apply(data, { path, value: null });
  }

  if (name === "backups" && !world.stored[name] && equal(data[name], world.lower[name])) return {};
  if (FOREIGN.test(JSON.stringify(data[name]))) return { refused: "it copies a foreign value" };
  if (movesPatchedItem(world, name, data)) return { refused: "a variable patches that index" };
  if (!world.startWith(data)) return { refused: "it would not load" };
  return { value: data[name], mayRefuse };
}

/** An optional is cleared with null, and a key of a map is removed with it. */
const takesNull = (path) =>
  ["note", "token", "url"].includes(path.at(-1)) || (MAPS.includes(path[0]) && path.length === 2);

function makeParents(data, path) {
  data[path[0]] ??= ["plugins", "mirrors", "servers"].includes(path[0]) ? [] : {};
  if (path.length > 2) data[path[0]][path[1]] ??= path[0] === "pools" ? [] : {};
}

export function movesPatchedItem(world, name, data) {
  return world.variablesIn(name).some((path) => {
    if (!path.includes("0")) return false;
    const list = path.slice(0, path.indexOf("0"));
    return nameOf(at(data, list)?.[0] ?? "") !== nameOf(at(world.stored, list)[0]);
  });
}
