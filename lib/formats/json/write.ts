import { isRecord } from "../../data/plain.js";
import { cannotSave } from "../editing/editor.js";
import { doubleQuoted, hasMembers, numberText } from "../editing/values.js";

/** The habits of a JSON or JSON5 document. With none set, the text is strict JSON. */
export interface JsonStyle {
  /** One level of indentation. */
  readonly unit?: string;
  readonly bareKeys?: boolean;
  readonly singleQuotes?: boolean;
  /** `NaN` and `Infinity` can be written. */
  readonly infinite?: boolean;
}

export const BARE_KEY = /^[a-z_$][\w$]*$/i;
const LONGEST_INLINE_LIST = 60;

/** A value as JSON: on one line, or over several if it has an `indent` to start from. */
export function writeJson(value: unknown, style: JsonStyle = {}, indent?: string): string {
  if (typeof value === "string") return writeString(value, style);
  if (typeof value === "number") {
    if (Number.isFinite(value)) return numberText(value);
    if (!style.infinite) cannotSave("JSON cannot hold NaN or an infinite number.");
  }
  const list = Array.isArray(value);
  if (!list && !isRecord(value)) return String(value);
  if (!hasMembers(value)) return list ? "[]" : "{}";

  const inner = indent === undefined ? undefined : indent + style.unit;
  const members = Object.entries(value).map(([key, member]) =>
    list ? writeJson(member, style, inner) : writeMember(key, member, style, inner),
  );
  const line = members.join(", ");
  const [open, close] = list ? "[]" : "{}";
  const short = list && line.length <= LONGEST_INLINE_LIST && !value.some(hasMembers);
  return inner === undefined || short
    ? open + line + close
    : `${open}\n${inner}${members.join(`,\n${inner}`)}\n${indent}${close}`;
}

export function writeMember(
  key: string,
  value: unknown,
  style: JsonStyle,
  indent?: string,
): string {
  const name = style.bareKeys && BARE_KEY.test(key) ? key : writeString(key, style);
  return `${name}: ${writeJson(value, style, indent)}`;
}

function writeString(value: string, { singleQuotes }: JsonStyle): string {
  const quoted = doubleQuoted(value);
  if (!singleQuotes) return quoted;
  return `'${quoted.slice(1, -1).replaceAll('\\"', '"').replaceAll("'", "\\'")}'`;
}
