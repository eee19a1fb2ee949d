import { define } from "../define.js";
import { type Kind, Refusal } from "../definition.js";
import type { Builder } from "../types.js";
import type { OldText } from "../write-options.js";
import { mayBeThousands, parseNumber, type RangeOptions } from "./number.js";
import { amountText, countIn, quantityKind, scale } from "./quantity.js";

/** A number of bytes, or text such as `"10 MB"` and `"1.5GiB"`. */
export type BytesInput =
  number | `${number}` | `${number}${"" | `${"k" | "K" | "M" | "G" | "T" | "P"}${"" | "i"}`}B`;

export interface BytesOptions extends RangeOptions<BytesInput> {
  /** What `12MB` and `128M` are powers of. Without it, `MB` is of 1000 and `M` alone is refused. */
  readonly base?: 1000 | 1024;
}

const PREFIXES = ["", "K", "M", "G", "T", "P"];
const SIZE = /^(\d+(?:\.\d+)?|\.\d+)\s*(?:([kmgtp])(i?))?(b|bytes?)?$/i;

/** Text with a unit such as `megabytes` or `mebibytes` cut down to its symbol. */
function abbreviated(text: string): string {
  return text
    .replace(/(kilo|mega|giga|tera|peta)bytes?$/i, ([letter]) => `${letter}B`)
    .replace(/(ki|me|gi|te|pe)bibytes?$/i, ([letter]) => `${letter}iB`);
}

function parseBytes(raw: unknown, base?: number): number | Refusal | undefined {
  if (typeof raw === "number") return Number.isInteger(raw) ? raw : undefined;
  const text = typeof raw === "string" ? abbreviated(amountText(raw)) : "";
  const [, digits, prefix = "", binary, suffix] = SIZE.exec(text) ?? [];
  if (!digits) return text ? parseBytes(parseNumber(text)) : undefined;
  const letter = prefix.toUpperCase();
  if (prefix && !binary && !suffix && !base) {
    // Docker and nginx read 512m as mebibytes, Kubernetes reads 512M as megabytes.
    return new Refusal(`Write ${letter}B for powers of 1000, or ${letter}iB for powers of 1024.`);
  }
  if (prefix && prefix === letter && !binary && suffix === "b") {
    return new Refusal(`${letter}b would be bits. Write ${letter}B for bytes.`);
  }
  if (mayBeThousands(digits)) return new Refusal("Write it without separators.");
  const size = scale(digits, (binary ? 1024 : (base ?? 1000)) ** PREFIXES.indexOf(letter));
  return prefix || Number.isInteger(size) ? Math.round(size) : undefined;
}

/** The shortest exact spelling of a size. */
function formatBytes(size: number, base: number | undefined): string | number {
  let best: string | number = size;
  let fewest = size;
  PREFIXES.forEach((prefix, power) => {
    for (const [step, unit] of [
      [1000, `${prefix}B`],
      [1024, `${prefix}iB`],
    ] as const) {
      const count = size / step ** power;
      // Where MB means MiB, there is no name for a power of 1000.
      if (step === 1000 && base === 1024 && power) continue;
      if (Number.isInteger(count) && count < fewest) [best, fewest] = [`${count}${unit}`, count];
    }
  });
  return best;
}

/** A size in the old one's unit, or else in the next smaller one of its family that is exact. */
function spellBytes(
  size: number,
  { text, borrowed }: OldText,
  base: number | undefined,
): string | undefined {
  const [, digits, prefix = "", binary = "", suffix = ""] = SIZE.exec(text) ?? [];
  if (!digits || (borrowed && !prefix)) return;
  if (!prefix) return size + text.slice(digits.length);
  const space = /\s*(?=[a-z])/i.exec(text)?.[0];
  const own = PREFIXES.indexOf(prefix.toUpperCase());
  for (let power = own; power > 0; power--) {
    const count = countIn(size, (binary ? 1024 : (base ?? 1000)) ** power, digits, borrowed);
    // In kB and kiB, the small letter is that of the kilo alone.
    const isLower =
      power === own ? prefix === prefix.toLowerCase() : /^[a-z]+$/.test(prefix + suffix);
    const letter = PREFIXES[power] as string;
    if (count) return count + space + (isLower ? letter.toLowerCase() : letter) + binary + suffix;
  }
  return undefined;
}

function bytesKind(options: BytesOptions): Kind {
  const { base, min = 0, max } = options;
  const units = base ? "(i|i?B|ib)?" : "(i|i?B|ib)";
  return quantityKind(
    options,
    {
      name: base ? `bytes in powers of ${base}` : "bytes",
      expects: base
        ? `a size, such as 512, "10 MB" or "128M", in powers of ${base}`
        : 'a size, such as 512, "10 MB" or "1.5GiB"',
      write: (size: number) => formatBytes(size, base),
      spell: (size: number, old) => spellBytes(size, old, base),
      schema: () => ({
        type: ["integer", "string"],
        minimum: parseBytes(min, base),
        maximum: parseBytes(max, base),
        pattern: `^([0-9]+ *[bB]?|[0-9]*\\.?[0-9]+ *([kKmMgGtTpP]${units}|[kmgtp]b))$`,
      }),
    },
    (raw) => parseBytes(raw, base),
  );
}

const RULES = { min: [], max: [], base: [1000, 1024] };

/**
 * A size, in bytes: `512`, `10 MB` (powers of 1000) or `1.5GiB` (powers of 1024). With
 * `base: 1024`, `10 MB` and `10M` are powers of 1024 too.
 */
export const bytes: Builder<number, BytesInput, BytesOptions> = (options) =>
  define(options, bytesKind, RULES);
