import { DeclarationError } from "../../issues/config-error.js";
import type { Kind, Refusal } from "../definition.js";
import type { RawValue } from "../raw-value.js";
import { digitsOf, type RangeOptions, refuseSeparators } from "./number.js";
import { aside, range } from "./text.js";

/** An amount's text without what means nothing: spaces around it, a plus, underscores in digits. */
export function amountText(text: string): string {
  return digitsOf(text).replace(/^\+(?=[\d.])/, "");
}

/** Multiplies decimal digits by a unit, without the error that makes 1.1 × 1000 fractional. */
export function scale(digits: string, unit: number): number {
  if (unit < 1) return Number(digits) / Math.round(1 / unit);
  if (unit === 1 || digits.includes("e")) return Number(digits) * unit;
  const [whole = "", fraction = "", surplus] = digits.split(".", 3);
  if (surplus !== undefined) return Number.NaN;
  return (Number(whole + fraction) * unit) / 10 ** fraction.length;
}

/** An amount in a unit, if that is exact: whole, or with a short fraction where the old one had one. */
export function countIn(
  amount: number,
  unit: number,
  old: string,
  borrowed: boolean,
): string | undefined {
  const count = String(amount / unit);
  const form = old.includes(".") ? /^\d+(\.\d\d?)?$/ : /^\d+$/;
  // The unit of another setting may not suit: a day should not be written in milliseconds.
  const fits = form.test(count) && !(borrowed && count.length > 4);
  return fits && scale(count, unit) === amount ? count : undefined;
}

/** A kind for an amount that is a number in code and has a unit in text. */
export function quantityKind(
  { min, max }: RangeOptions<unknown>,
  kind: Required<Pick<Kind, "name" | "expects" | "write" | "spell" | "schema">>,
  parse: (raw: unknown, at?: RawValue) => number | Refusal | undefined,
): Kind {
  const [low = 0, high = Number.MAX_SAFE_INTEGER] = [min, max].map((bound) => {
    const amount = bound === undefined ? bound : parse(bound);
    if (bound === undefined || typeof amount === "number") return amount as number | undefined;
    const [builder] = kind.name.split(" ");
    throw new DeclarationError(`The bounds of t.${builder} must each be ${kind.expects}.`);
  });
  return {
    ...kind,
    expects: kind.expects + aside(range(min, max)),
    read(at) {
      const amount = parse(at.raw, at);
      if (amount === undefined && typeof at.raw === "string")
        return refuseSeparators(at.raw, false);
      return typeof amount !== "number" || (amount >= low && amount <= high) ? amount : undefined;
    },
  };
}
