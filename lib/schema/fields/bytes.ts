import { define, type OldText, Refusal } from "../definition.js";
import { RANGED } from "../options.js";
import type { Builder } from "../types.js";
import { digitsOf, type RangeOptions } from "./number.js";
import { countIn, quantityKind, scale } from "./quantity.js";

/** A number of bytes, or text such as `"10 MB"` and `"1.5GiB"`. */
export type BytesInput =
  number | `${number}` | `${number}${"" | `${"k" | "K" | "M" | "G" | "T" | "P"}${"" | "i"}`}B`;

const PREFIXES = ["", "K", "M", "G", "T", "P"];
const SIZE = /^(\d+(?:\.\d+)?|\.\d+)\s*(?:([kmgtp])(i?))?(b|bytes?)?$/i;

function parseBytes(raw: unknown): number | Refusal | undefined {
  if (typeof raw === "number") return Number.isInteger(raw) ? raw : undefined;
  const [, digits, prefix = "", binary, suffix] =
    (typeof raw === "string" && SIZE.exec(digitsOf(raw))) || [];
  if (!digits) return;
  const letter = prefix.toUpperCase();
  if (prefix && !binary && !suffix) {
    // Docker and nginx read 512m as mebibytes, Kubernetes reads 512M as megabytes.
    return new Refusal(`Write ${letter}B for powers of 1000, or ${letter}iB for powers of 1024.`);
  }
  if (prefix && prefix === letter && !binary && suffix === "b") {
    return new Refusal(`${letter}b would be bits. Write ${letter}B for bytes.`);
  }
  if (/^[1-9]\d{0,2}\.000$/.test(digits)) return new Refusal("Write it without separators.");
  const size = scale(digits, (binary ? 1024 : 1000) ** PREFIXES.indexOf(letter));
  return prefix || Number.isInteger(size) ? Math.round(size) : undefined;
}

/** The shortest exact spelling of a size. */
function formatBytes(size: number): string | number {
  let best: string | number = size;
  let fewest = size;
  PREFIXES.forEach((prefix, power) => {
    for (const [base, unit] of [
      [1000, `${prefix}B`],
      [1024, `${prefix}iB`],
    ] as const) {
      const count = size / base ** power;
      if (Number.isInteger(count) && count < fewest) [best, fewest] = [`${count}${unit}`, count];
    }
  });
  return best;
}

/** A size in the old one's unit, or else in the next smaller one of its family that is exact. */
function spellBytes(size: number, { text, borrowed }: OldText): string | undefined {
  const [, digits, prefix = "", binary = "", suffix = ""] = SIZE.exec(text) ?? [];
  if (!digits || (borrowed && !prefix)) return;
  if (!prefix) return size + text.slice(digits.length);
  const space = /\s*(?=[a-z])/i.exec(text)?.[0];
  const own = PREFIXES.indexOf(prefix.toUpperCase());
  for (let power = own; power > 0; power--) {
    const count = countIn(size, (binary ? 1024 : 1000) ** power, digits, borrowed);
    // In kB and kiB, the small letter is that of the kilo alone.
    const isLower =
      power === own ? prefix === prefix.toLowerCase() : /^[a-z]+$/.test(prefix + suffix);
    const letter = PREFIXES[power] as string;
    if (count) return count + space + (isLower ? letter.toLowerCase() : letter) + binary + suffix;
  }
  return undefined;
}

/** A size, in bytes: `512`, `10 MB` (powers of 1000) or `1.5GiB` (powers of 1024). */
export const bytes: Builder<number, BytesInput, RangeOptions<BytesInput>> = (options) =>
  define<RangeOptions<BytesInput>>(
    options,
    (bounds) =>
      quantityKind(
        bounds,
        {
          name: "bytes",
          expects: 'a size, such as 512, "10 MB" or "1.5GiB"',
          write: formatBytes,
          spell: spellBytes,
          schema: () => ({
            type: ["integer", "string"],
            minimum: parseBytes(bounds.min ?? 0),
            maximum: parseBytes(bounds.max),
            pattern: "^([0-9]+ *[bB]?|[0-9]*\\.?[0-9]+ *([kKmMgGtTpP](i|i?B|ib)|[kmgtp]b))$",
          }),
        },
        parseBytes,
      ),
    RANGED,
  );
