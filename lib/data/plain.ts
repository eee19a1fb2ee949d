import { isDate } from "../issues/realms.js";
/** An object of plain data, as parsers give it. */
export type Data = Record<string, unknown>;

/** How deep data may nest. It keeps every recursive walk far from the stack's end. */
export const MAX_DEPTH = 100;

/** Whether a value is a plain object: no array, date or instance of a class. */
export function isRecord(value: unknown): value is Data {
  if (typeof value !== "object" || value === null) return false;
  const prototype = Object.getPrototypeOf(value);
  // The second test admits plain objects of other realms, such as a test runner's sandbox.
  return prototype === Object.prototype || !prototype || !Object.getPrototypeOf(prototype);
}

/** A member of an object or array, but never an inherited one such as `constructor`. */
export function own(container: unknown, key: string | number): unknown {
  return typeof container === "object" && container !== null && Object.hasOwn(container, key)
    ? (container as Data)[key]
    : undefined;
}

/** Sets a member. `__proto__` is a key like any other. */
export function put<T>(record: Record<string, T>, key: string, value: T): void {
  if (key === "__proto__") {
    Object.defineProperty(record, key, {
      value,
      enumerable: true,
      writable: true,
      configurable: true,
    });
  } else record[key] = value;
}

/** The value at a path of keys, or `undefined`. */
export function valueAt(data: unknown, path: readonly string[]): unknown {
  return path.reduce(own, data);
}

/** A record with the same keys and other values. */
export function mapValues<T, U>(
  record: Readonly<Record<string, T>>,
  transform: (value: T, key: string) => U,
): Record<string, U> {
  const result: Record<string, U> = {};
  for (const key of Object.keys(record)) put(result, key, transform(record[key] as T, key));
  return result;
}

/** Deep equality of plain data and dates. Anything else equals only itself. */
export function equal(a: unknown, b: unknown): boolean {
  if (a === b || Object.is(a, b)) return true;
  if (typeof a !== "object" || typeof b !== "object") return false;
  if (isDate(a)) return isDate(b) && +a === +b;
  if (Array.isArray(a) ? !Array.isArray(b) : !isRecord(a) || !isRecord(b)) return false;
  const keys = Object.keys(a as Data);
  return (
    keys.length === Object.keys(b as Data).length &&
    keys.every((key) => Object.hasOwn(b as Data, key) && equal(own(a, key), own(b, key)))
  );
}

/** JSON text, in which a `bigint` is a string. */
export function stringify(data: unknown): string {
  return JSON.stringify(data, (_key, value) => (typeof value === "bigint" ? `${value}` : value));
}

/** A deep copy of plain data and dates. Some test runners have no `structuredClone`. */
export function deepCopy<T>(data: T): T {
  if (isDate(data)) return new Date(+data) as T;
  if (Array.isArray(data)) return data.map(deepCopy) as T;
  return isRecord(data) ? (mapValues(data, deepCopy) as T) : data;
}
