import { replaceEvery } from "../../issues/long-text.js";
import { define } from "../define.js";
import { type Kind, Refusal } from "../definition.js";
import { takesText } from "../embedded.js";
import { RANGED } from "../options.js";
import type { RawValue } from "../raw-value.js";
import type { Builder } from "../types.js";
import type { OldText } from "../write-options.js";
import { mayBeMode, warnOfOctal } from "./octal.js";
import { aside, range } from "./text.js";

export interface RangeOptions<T = number> {
  /** The lowest value allowed. */
  readonly min?: T;
  /** The highest value allowed. */
  readonly max?: T;
}

const INTEGER = /^([+-]?)(\d+|0x[\da-f]+|0o[0-7]+|0b[01]+)$/i;
export const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

/** The text of a number without the spaces around it and the underscores between its digits. */
export function digitsOf(text: string): string {
  return replaceEvery(text.trim(), /(?<=[\da-f])_(?=[\da-f])/gi, "");
}

/** The integer that digits spell, in base 2, 8, 10 or 16. */
export function parseInteger(digits: string): bigint | undefined {
  // Parsing takes more than linear time, and no setting is this long.
  const [, sign, magnitude] = (digits.length <= 10_000 && INTEGER.exec(digits)) || [];
  return magnitude ? BigInt(magnitude) * (sign === "-" ? -1n : 1n) : undefined;
}

/** The number that digits spell, in any base or with an exponent. */
export function parseNumber(digits: string): number | undefined {
  const value = parseInteger(digits) ?? (DECIMAL.test(digits) ? digits : undefined);
  return value === undefined ? value : Number(value);
}

/** Whether digits may be a thousand, as much of the world writes it, and not the 1 they read as. */
export function mayBeThousands(digits: string): boolean {
  return /^[1-9]\d{0,2}\.000$/.test(digits);
}

/** Refuses `1,000` and `1,5`, and as a whole number `1.000`. */
export function refuseSeparators(digits: string, whole: boolean): Refusal | undefined {
  if (!/\d[,\s']\d/.test(digits) && !(whole && mayBeThousands(digits))) return;
  return new Refusal("Write it without separators, and any fraction with a point.");
}

function numberAt(at: RawValue, whole: boolean): number | Refusal | undefined {
  let { raw } = at;
  if (takesText(at)) {
    if (/^\d{1,15}$/.test(at.raw)) return Number(at.raw);
    const digits = digitsOf(at.raw);
    const refusal = refuseSeparators(digits, whole);
    if (refusal) return refusal;
    raw = parseInteger(digits) ?? (DECIMAL.test(digits) ? Number(digits) : undefined);
  }
  if (typeof raw !== "bigint") return typeof raw === "number" ? raw : undefined;
  if (at.readOptions.exact) return new Refusal("That is a bigint.");
  const value = Number(raw);
  // A double holds it if it is exact, or if these are the digits that the double prints as.
  const held = Number.isFinite(value) && (BigInt(value) === raw || `${value}` === `${raw}`);
  return held ? value : tooBig();
}

const BASES: Readonly<Record<string, number>> = { x: 16, o: 8, b: 2 };

/** A number in the base of the old one, and padded and grouped like it. */
export function spellNumber(
  value: number | bigint,
  { text, borrowed }: OldText,
): string | undefined {
  // That a file's mode is in octal says nothing about its port.
  if (borrowed || !text) return;
  const [, prefix = "", letter = "", old = ""] = /^(0([xob]))?([\da-f_]+)$/i.exec(text) ?? [];
  const isWhole = typeof value === "bigint" || Number.isSafeInteger(value);
  if (!isWhole || value < 0 || !(prefix || /^[\d_]+$/.test(old))) return;
  let digits = value.toString(BASES[letter.toLowerCase()] ?? 10);
  if (/[A-F]/.test(old)) digits = digits.toUpperCase();
  if (/^0./.test(old)) digits = digits.padStart(old.replaceAll("_", "").length, "0");
  const group = old.includes("_") && old.length - old.lastIndexOf("_") - 1;
  return (
    prefix + (group ? digits.replace(new RegExp(`\\B(?=(?:.{${group}})+$)`, "g"), "_") : digits)
  );
}

function tooBig(): Refusal {
  return new Refusal("A number cannot hold that many digits; t.bigint can.");
}

function numberKind(name: string, noun: string, { min, max }: RangeOptions): Kind {
  const whole = name !== "number";
  const low = min ?? -Number.MAX_VALUE;
  const high = max ?? Number.MAX_VALUE;
  const holds = (raw: unknown): boolean =>
    typeof raw === "number" &&
    raw >= low &&
    raw <= high &&
    (!whole || Number.isSafeInteger(raw)) &&
    !Object.is(raw, -0);
  return {
    name,
    expects: noun + aside(range(min, max)),
    holds: name === "port" ? holds : (raw) => holds(raw) && !mayBeMode(raw),
    read(at, checker) {
      const value = numberAt(at, whole);
      if (typeof value !== "number") return value;
      warnOfOctal(at, checker);
      // Adding zero turns -0 into 0.
      if (holds(value + 0)) return value + 0;
      return whole && Math.abs(value) > Number.MAX_SAFE_INTEGER ? tooBig() : undefined;
    },
    spell: spellNumber,
    schema: () => ({ type: whole ? "integer" : "number", minimum: min, maximum: max }),
  };
}

/** Declares numbers of one sort. Those with no range, which are most, share one kind. */
function numbers(name: string, noun: string): Builder<number, number, RangeOptions> {
  const unbounded = numberKind(name, noun, {});
  const kindFor = (bounds: RangeOptions): Kind =>
    (bounds.min ?? bounds.max) === undefined ? unbounded : numberKind(name, noun, bounds);
  return (options) => define(options, kindFor, RANGED);
}

/** A finite number. Text such as `"8_080"`, `0x1F` and `1e3` is read too. */
export const number: Builder<number, number, RangeOptions> = /* @__PURE__ */ numbers(
  "number",
  "a number",
);

/** A whole number that a double holds exactly. */
export const integer: Builder<number, number, RangeOptions> = /* @__PURE__ */ numbers(
  "integer",
  "an integer",
);

/** A TCP or UDP port, 0 to 65535. */
export const port: Builder<number, number, RangeOptions> = (options) =>
  define<RangeOptions>(
    options,
    ({ min = 0, max = 65535 }) =>
      numberKind("port", "a port", { min: Math.max(min, 0), max: Math.min(max, 65535) }),
    RANGED,
  );
