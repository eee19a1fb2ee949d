import { define } from "../define.js";
import { Refusal } from "../definition.js";
import { RANGED } from "../options.js";
import { typedText } from "../raw-value.js";
import type { Builder } from "../types.js";
import {
  digitsOf,
  parseInteger,
  type RangeOptions,
  refuseSeparators,
  spellNumber,
} from "./number.js";
import { warnOfOctal } from "./octal.js";
import { aside, range } from "./text.js";

/** The integer that text such as `1e30` or `5.0` spells, with every digit kept. */
function parseScientific(digits: string): bigint | undefined {
  const [, whole, fraction = "", exponent = "0"] =
    /^([+-]?\d+)(?:\.(\d*))?(?:e\+?(\d{1,3}))?$/i.exec(digits) ?? [];
  if (!whole || /[1-9]/.test(fraction.slice(+exponent))) return;
  return parseInteger(whole + fraction.slice(0, +exponent).padEnd(+exponent, "0"));
}

/** A whole number of any size, with every digit kept. */
export const bigint: Builder<bigint, bigint, RangeOptions<bigint>> = (options) =>
  define<RangeOptions<bigint>>(
    options,
    ({ min, max }) => ({
      name: "bigint",
      expects: `an integer${aside(range(min, max))}`,
      read(at, checker) {
        const { raw } = at;
        let value: bigint | undefined;
        if (typeof raw === "bigint") value = raw;
        else if (Number.isSafeInteger(raw)) value = BigInt(raw as number);
        else if (typeof raw === "string") {
          const digits = digitsOf(raw);
          const refusal = refuseSeparators(digits, true);
          if (refusal) return refusal;
          value = parseInteger(digits) ?? parseScientific(digits);
        } else if (Number.isInteger(raw)) {
          value = parseInteger(digitsOf(typedText(at) ?? ""));
          if (value === undefined) return new Refusal("Write out every digit, in quotes.");
        }
        warnOfOctal(at, checker);
        return value !== undefined && value >= (min ?? value) && value <= (max ?? value)
          ? value
          : undefined;
      },
      write(value: bigint, _style, existing) {
        // Text survives every parser. A file that already has a bare number keeps one if TOML can.
        const bare = typeof existing === "number" || typeof existing === "bigint";
        if (!bare || BigInt.asIntN(64, value) !== value) return String(value);
        return Number.isSafeInteger(Number(value)) ? Number(value) : value;
      },
      spell: spellNumber,
      schema: () => ({
        type: ["integer", "string"],
        pattern: "^[+-]?[0-9]+$",
        minimum: min === undefined ? min : Number(min),
        maximum: max === undefined ? max : Number(max),
      }),
    }),
    RANGED,
  );
