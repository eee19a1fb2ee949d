import { type Data, isRecord, MAX_DEPTH, mapValues } from "../data/plain.js";
import { Secret, secretLike } from "./secret.js";

/**
 * `value` with its keys in the order of `model`, which it equals. Whatever is in that order already
 * keeps its identity. Order is no part of equality, but a map of routes or rules is read in order.
 */
export function inOrderOf(value: unknown, model: unknown, depth = 0): unknown {
  if (value === model || typeof value !== "object" || depth > MAX_DEPTH) return value;
  if (value instanceof Secret && model instanceof Secret) {
    const inner = inOrderOf(value.reveal(), model.reveal(), depth + 1);
    return inner === value.reveal() ? value : secretLike(model, inner);
  }
  const lists = Array.isArray(value) && Array.isArray(model);
  // What is not frozen is one of the app's own types.
  if (!(lists || (isRecord(value) && isRecord(model))) || !Object.isFrozen(value)) return value;

  const parts = value as Data;
  const [keys, wanted] = [Object.keys(parts), Object.keys(model)];
  if (keys.length !== wanted.length || !wanted.every((key) => Object.hasOwn(parts, key))) {
    return value;
  }
  let changed = keys.some((key, index) => key !== wanted[index]);
  const order = (part: unknown, key: string | number): unknown => {
    const ordered = inOrderOf(parts[key], part, depth + 1);
    changed ||= !Object.is(ordered, parts[key]);
    return ordered;
  };
  const ordered = lists ? model.map(order) : mapValues(model as Data, order);
  return changed ? Object.freeze(ordered) : value;
}
