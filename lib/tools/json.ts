import { equal, isRecord, mapValues } from "../data/plain.js";
import { maskUrls, printable } from "../issues/wording.js";

/** Data as JSON can hold it. A big integer, a date or a value of the app's own type is text. */
export function toJson(data: unknown): unknown {
  if (Array.isArray(data) || data instanceof Set) return Array.from(data, toJson);
  if (data instanceof Map) return toJson(Object.fromEntries(data));
  if (isRecord(data)) return mapValues(data, toJson);
  if (typeof data === "function") return "[function]";
  if (typeof data === "bigint") return String(data);
  if (typeof data !== "object" || data === null) return data;
  if ("toJSON" in data && typeof data.toJSON === "function") return data.toJSON();
  return data.toString === Object.prototype.toString ? `[${data.constructor.name}]` : String(data);
}

/** JSON text, in which nothing can steer a terminal. */
export function jsonText(data: unknown, indent?: number): string {
  return JSON.stringify(toJson(data) ?? null, null, indent)
    .split("\n")
    .map(printable)
    .join("\n");
}

/** Data as JSON, less the password of any URL in it. */
export function withoutPasswords(data: unknown): unknown {
  return JSON.parse(jsonText(data), (_key, value) =>
    typeof value === "string" ? maskUrls(value) : value,
  );
}

/** Whether there is a URL with a password in some data. */
export function holdsPassword(data: unknown): boolean {
  return !equal(withoutPasswords(data), JSON.parse(jsonText(data)));
}
