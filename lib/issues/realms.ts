// A test runner's sandbox has classes of its own, so `instanceof` misses what Node itself makes.

function isTagged(value: unknown, tag: string): boolean {
  return typeof value === "object" && Object.prototype.toString.call(value) === `[object ${tag}]`;
}

/** Whether a value is a `Date`, of any realm. */
export function isDate(value: unknown): value is Date {
  return isTagged(value, "Date");
}

/** Whether a value is a `Promise`, of any realm. */
export function isPromise(value: unknown): value is Promise<unknown> {
  return isTagged(value, "Promise");
}

/** Whether a value is an `Error`, of any realm. */
export function isError(value: unknown): value is Error {
  return value instanceof Error || isTagged(value, "Error");
}
