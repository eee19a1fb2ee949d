import { define } from "../define.js";
import { type Kind, Refusal } from "../definition.js";
import type { RawValue } from "../raw-value.js";
import type { Builder } from "../types.js";
import type { OldText } from "../write-options.js";
import { mayBeThousands, parseNumber, type RangeOptions, spellNumber } from "./number.js";
import { amountText, countIn, quantityKind, scale } from "./quantity.js";

type Unit =
  | ("us" | "ms" | "s" | "m" | "h" | "d" | "w")
  | `${"msec" | "millisecond" | "sec" | "second" | "min" | "minute" | "hr" | "hour" | "day" | "week"}${"" | "s"}`;

/** Milliseconds, or text such as `"500ms"`, `"1h30m"`, `"1.5 hours"` and `"PT5S"`. */
export type DurationInput =
  | number
  | "0"
  | `${number}${Unit}`
  | `${number}${"m" | "h" | "d" | "w" | " "}${string}${Unit}`
  | `P${string}${"W" | "D" | "H" | "M" | "S"}`;

export interface DurationOptions extends RangeOptions<DurationInput> {
  /** The unit of a bare number in a source. In code, a number is always milliseconds. */
  readonly unit?: "us" | "ms" | "s" | "m" | "h" | "d" | "w";
}

/** From the largest, with the name that is written first. */
const UNITS: readonly (readonly [milliseconds: number, ...names: string[]])[] = [
  [604_800_000, "w", "wk", "wks", "week", "weeks"],
  [86_400_000, "d", "day", "days"],
  [3_600_000, "h", "hr", "hrs", "hour", "hours"],
  [60_000, "m", "min", "mins", "minute", "minutes"],
  [1000, "s", "sec", "secs", "second", "seconds"],
  [1, "ms", "msec", "msecs", "millis", "millisecond", "milliseconds"],
  [0.001, "us", "µs", "μs", "microsecond", "microseconds"],
];

const TERM = /(\d+(?:\.\d+)?|\.\d+)\s*(\p{L}+)(?:,\s|\s)*/uy;
const ISO = /^P(?:([\d.]+)W)?(?:([\d.]+)D)?(?:T(?:([\d.]+)H)?(?:([\d.]+)M)?(?:([\d.]+)S)?)?$/i;

function parseDuration(raw: unknown, at?: RawValue, unit?: number): number | Refusal | undefined {
  if (typeof raw === "number" && (!at || at.readOptions.input)) return raw;
  if (typeof raw !== "number" && typeof raw !== "string") return;
  const text = amountText(String(raw));
  const count = parseNumber(text);
  if (count === 0) return 0;
  if (count && unit && at && !at.readOptions.exact) {
    return mayBeThousands(text)
      ? new Refusal("Write it without separators.")
      : scale(`${count}`, unit);
  }
  if (/^[\d.]+$/.test(text)) {
    const amount = at?.readOptions.conceal ? "30" : text.slice(0, 20);
    return new Refusal(`Add a unit, such as "${amount}s" or "${amount}ms".`);
  }
  const terms = /\d/.test(text) ? ISO.exec(text)?.slice(1) : undefined;
  if (!terms) return parseTerms(text);
  return terms.reduce((sum, term = "0", index) => sum + scale(term, UNITS[index]?.[0] ?? 0), 0);
}

function parseTerms(text: string): number | Refusal | undefined {
  let total = 0;
  let larger = Infinity;
  TERM.lastIndex = 0;
  do {
    const [, digits = "", name = ""] = TERM.exec(text) ?? [];
    const [size] = UNITS.find((unit) => unit.includes(name.toLowerCase())) ?? [];
    if (/^(y|yrs?|years?|mo|months?)$/i.test(name) || /^P[\d.]+[YM]/i.test(text)) {
      return new Refusal("Months and years vary in length: use days.");
    }
    // Alone, a capital M is a month to some and a minute to others.
    if (name === "M" && !/[HS]/.test(text)) return new Refusal("Write m for minutes.");
    if (!size || size >= larger) return;
    if (size > 1 && mayBeThousands(digits)) {
      return new Refusal("Write it without separators.");
    }
    total += scale(digits, size);
    larger = size;
  } while (TERM.lastIndex < text.length);
  return total;
}

function formatDuration(milliseconds: number): string {
  if (!Number.isInteger(milliseconds)) {
    return `${milliseconds.toLocaleString("en", { useGrouping: false, maximumFractionDigits: 20 })}ms`;
  }
  if (milliseconds % 1000) return `${milliseconds}ms`;
  let rest = milliseconds;
  let text = "";
  for (const [size, name] of UNITS.slice(1, 5)) {
    if (rest >= size) text += `${Math.floor(rest / size)}${name}`;
    rest %= size;
  }
  return text || "0s";
}

/** A duration in the old one's unit where that is exact, or in ISO 8601 if the old one was. */
function spellDuration(milliseconds: number, { text, borrowed }: OldText): string | undefined {
  if (/^P/i.test(text)) {
    const usual = formatDuration(milliseconds);
    if (usual.endsWith("ms"))
      return Number.isInteger(milliseconds) ? `PT${milliseconds / 1000}S` : undefined;
    return `P${usual.replace(/^(\d+d)?/, "$1T").replace(/T$/, "")}`.toUpperCase();
  }
  const [, digits = "", space, name = ""] = /^([\d.]+)(\s*)(\p{L}+)$/u.exec(text) ?? [];
  const [size, ...names] = UNITS.find((unit) => unit.includes(name.toLowerCase())) ?? [0, ""];
  const count = size && countIn(milliseconds, size, digits, borrowed);
  if (!count) return;
  const singular = name.length > 2 ? name.replace(/s$/, "") : name;
  const inflects =
    names.includes(singular) && names.includes(`${singular}s`) && singular.length > 3;
  return count + space + (inflects ? singular + (count === "1" ? "" : "s") : name);
}

/** A duration as a bare number of the field's unit, if it has one and that is exact. */
function bareCount(milliseconds: number, unit: number | undefined): number | undefined {
  const count = unit && milliseconds / unit;
  const isShort = /^\d+(\.\d{1,3})?$/.test(`${count}`);
  return unit && isShort && scale(`${count}`, unit) === milliseconds ? count : undefined;
}

function durationKind(options: DurationOptions): Kind {
  const [unit, ...unitNames] = UNITS.find(([, name]) => name === options.unit) ?? [];
  const bare = unit && `a number of ${unitNames.at(-1)}`;
  return quantityKind(
    options,
    {
      name: unit ? `duration or ${unitNames.at(-1)}` : "duration",
      expects: `a duration, such as "30s" or "1h30m"${bare ? `, or ${bare}` : ""}`,
      write: (value: number, _style, existing) =>
        (typeof existing === "number" ? bareCount(value, unit) : undefined) ??
        formatDuration(value),
      spell(value: number, old) {
        if (parseNumber(amountText(old.text)) === undefined) return spellDuration(value, old);
        const count = bareCount(value, unit);
        if (count === undefined || (old.borrowed && count % 1)) return;
        return spellNumber(count, old) ?? `${count}`;
      },
      schema() {
        const units = UNITS.flatMap((names) => names.slice(1)).join("|");
        const digits = "[0-9]*\\.?[0-9]+";
        const iso = "P[0-9][0-9.WDTHMS]*[WDHMS]|PT[0-9][0-9.HMS]*[HMS]";
        const pattern = `^(${unit ? digits : 0}|(${digits} *(${units}) *)+|${iso})$`;
        const [minimum, maximum] = [options.min ?? 0, options.max].map((bound) =>
          unit && bound !== undefined ? (parseDuration(bound) as number) / unit : undefined,
        );
        const number = unit
          ? { type: "number", minimum, maximum, description: bare }
          : { const: 0 };
        return { anyOf: [{ type: "string", pattern }, number] };
      },
    },
    (raw, at) => parseDuration(raw, at, unit),
  );
}

const RULES = { min: [], max: [], unit: ["us", "ms", "s", "m", "h", "d", "w"] };

/**
 * A length of time, in milliseconds. A source gives its unit, as in `500ms`, `1h30m` and `PT5S`,
 * unless `unit` says what a bare number means.
 */
export const duration: Builder<number, DurationInput, DurationOptions> = (options) =>
  define(options, durationKind, RULES);
