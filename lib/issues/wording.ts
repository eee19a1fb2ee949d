import { isDate } from "./realms.js";
/** What stands in for a secret wherever one would be printed. */
export const HIDDEN = "[secret]";

/** What stands in for a message of the app's, in a table with secrets. */
export const WITHHELD = ". Its reason is left out, as it may quote a secret";

const LONGEST_QUOTE = 80;

/** Joins choices as "a", "a or b", "a, b, or c". */
export function either(choices: readonly string[]): string {
  return choices.length < 3
    ? choices.join(" or ")
    : `${choices.slice(0, -1).join(", ")}, or ${choices.at(-1)}`;
}

/** Ends text with a full stop, unless it has its own punctuation. */
export function sentence(text: string): string {
  return /[.?!]$/.test(text) ? text : `${text}.`;
}

/**
 * Marks what a message says after its first sentence, on how to mend the problem.
 * @notInPages
 */
export function advise(text: string): string {
  return text;
}

/** Escapes the characters that could steer a terminal or forge a line of a log. */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\u200b\u2028-\u202e\u2066-\u2069\ufeff]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

/**
 * Masks the password in `user:password@host`. It runs to the last `@`, because people paste
 * passwords without escaping them.
 */
function maskPasswords(text: string): string {
  const scheme = text.indexOf("//");
  const end = text.lastIndexOf("@");
  const colon = text.indexOf(":", scheme < end ? scheme + 1 : 0);
  return colon >= 0 && colon < end
    ? `${text.slice(0, colon + 1)}${HIDDEN}${text.slice(end)}`
    : text;
}

/** Masks the password of each URL in a message that the app or a library wrote. */
export function maskUrls(message: string): string {
  return message
    .replace(/(:\/\/[^\s/:]*:)\S{1,512}@/g, `$1${HIDDEN}@`)
    .replace(/([?&;](?:password|pwd)=)[^\s&"]+/gi, `$1${HIDDEN}`);
}

/** A key up to the point where a value may have run into it, as in `password:hunter2`. */
export function showKey(key: string): string {
  const [start = ""] = /^[^:=\s]{0,80}/.exec(key) ?? [];
  return start === key ? key : `${start}…`;
}

/** A value up to the point where the next setting may have run into it, as in `80 TOKEN=abc`. */
export function upToNextKey(text: string): string {
  return text.replace(/(\s[a-z_][\w.-]{0,80} ?[=:]).+/is, "$1…");
}

/** A short description of a value that was refused. It never looks inside a list or table. */
export function show(value: unknown): string {
  if (typeof value === "string") {
    const text = maskPasswords(value);
    return JSON.stringify(text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text);
  }
  // Writing out millions of digits would take a minute.
  if (typeof value === "bigint" && Math.abs(Number(value)) === Infinity) return "a huge number";
  if (Array.isArray(value)) return "a list";
  if (isDate(value)) return "a date";
  if (typeof value === "function") return "a function";
  if (typeof value !== "object" || !value) return String(value);
  const prototype = Object.getPrototypeOf(value);
  const name = prototype?.constructor?.name;
  if (name && name !== "Object") return `an instance of ${name}`;
  return prototype && Object.getPrototypeOf(prototype) ? "an object that is not plain" : "a table";
}

/** The message of whatever was thrown. */
export function messageOf(error: unknown): string {
  // Some clients reject with a plain object, such as `{ code, message }`.
  const { message } = Object(error);
  return typeof message === "string" ? message : String(error);
}
