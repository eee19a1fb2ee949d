import { isDate } from "../issues/realms.js";
import { isRecord, mapValues } from "./plain.js";

function refuseChange(): never {
  throw new TypeError("A date in the configuration cannot be changed. Set a new Date instead.");
}

/** A copy of a date whose setters throw, since `Object.freeze` does not stop them. */
export function frozenDate(date: Date): Date {
  const copy = new Date(date);
  for (const name of Object.getOwnPropertyNames(Date.prototype)) {
    if (name.startsWith("set")) Object.defineProperty(copy, name, { value: refuseChange });
  }
  return Object.freeze(copy);
}

/** A deeply frozen copy of plain data. Instances of classes are kept as they are. */
export function frozenCopy(data: unknown): unknown {
  if (isDate(data)) return frozenDate(data);
  if (Array.isArray(data)) return Object.freeze(data.map(frozenCopy));
  return isRecord(data) ? Object.freeze(mapValues(data, frozenCopy)) : data;
}
