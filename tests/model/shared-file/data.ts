import { Secret } from "setpoint";

// A path names a list's item by its host or text, and passes through a union by its tag. So it
// leads to the same thing, or to nothing, whatever others have done meanwhile.

export const isObject = (value) => typeof value === "object" && value !== null;
export const nameOf = (item) => item.host ?? item;
export const startsWith = (path, start) => start.every((key, index) => path[index] === key);

export function at(data, path) {
  return path.reduce((node, key) => {
    if (Array.isArray(node)) return node.find((item) => nameOf(item) === key);
    return node?.kind === key ? node : node?.[key];
  }, data);
}

/** Makes a change in place, if its parent is there. No value removes; `first` moves an item up. */
export function apply(data, { path, value, first, move }) {
  const parent = at(data, path.slice(0, -1));
  const key = path.at(-1);
  if (Array.isArray(parent)) {
    const index = parent.findIndex((item) => nameOf(item) === key);
    const [old] = index < 0 ? [] : parent.splice(index, 1);
    const item = move ? old : copy(value);
    if (item) parent[first ? "unshift" : "push"](item);
  } else if (parent && value === undefined) delete parent[key];
  else if (parent) parent[key] = copy(value);
}

/** Rebuilds data from the leaves up. */
export function rebuild(data, change, key?) {
  if (!isObject(data) || data instanceof Secret) return change(data, key);
  if (Array.isArray(data)) {
    const items = data.map((item) => rebuild(item, change));
    return change(items, key);
  }
  const members = Object.entries(data).map(([key, value]) => [key, rebuild(value, change, key)]);
  return change(Object.fromEntries(members.filter(([, value]) => value !== undefined)), key);
}

export const copy = (data) => rebuild(data, (value) => value);

export const revealed = (data) =>
  rebuild(data, (value) => (value instanceof Secret ? value.reveal() : value));

export const withSecrets = (data, key) =>
  rebuild(data, (value, key) => (key === "token" && value ? new Secret(value) : value), key);

/** Each table with the default that it would load with. */
export const withDefaults = (data) =>
  rebuild(data, (value) =>
    value?.host || value?.nodes ? { zone: "default-zone", ...value } : value,
  );

export const withoutEmpty = (data) =>
  rebuild(data, (value) => (isObject(value) && !Object.keys(value).length ? undefined : value));

/** Puts the items whose place is left open at the end of their lists, by name. */
export const inOrder = (data, isOpen) =>
  rebuild(data, (value) => {
    if (!Array.isArray(value)) return value;
    const open = value.filter((item) => isOpen(nameOf(item)));
    open.sort((a, b) => nameOf(a).localeCompare(nameOf(b)));
    return [...value.filter((item) => !open.includes(item)), ...open];
  });
