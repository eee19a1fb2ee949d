import { isThenable } from "../load/result.js";

/** The part of Web Storage that is used here. Either method may answer with a promise. */
export interface Area {
  getItem(key: string): string | null | undefined | PromiseLike<string | null | undefined>;
  setItem(key: string, value: string): unknown;
}

/** Goes on with an answer, at once unless it is a promise: a page that is being left cannot wait. */
export function after(answer: unknown, next: (value: unknown) => unknown): unknown {
  return isThenable(answer) ? Promise.resolve(answer).then(next) : next(answer);
}

/** Reads an item, and goes on with its text, or with `null` if there is none. */
export function withItem(area: Area, key: string, next: (text: string | null) => unknown): unknown {
  return after(area.getItem(key), (text = null) => {
    // Anything else would pass for corrupt text, which a save replaces.
    if (text !== null && typeof text !== "string")
      throw new Error("the area's getItem must give a string, or null");
    return next(text);
  });
}

/** The last unfinished save to each key of each area. None of these rejects. */
const lines = new WeakMap<Area, Map<string, unknown>>();

/** Runs `write` after the saves to `key` that are under way, so that it reads what they wrote. */
export function inLine(area: Area, key: string, write: () => unknown): unknown {
  const line = lines.get(area) ?? new Map<string, unknown>();
  const writing = after(line.get(key), write);
  if (isThenable(writing)) {
    const leave = (): unknown => line.get(key) === done && line.delete(key);
    const done: unknown = writing.then(leave, leave);
    lines.set(area, line.set(key, done));
  }
  return writing;
}
