import { createHmac } from "node:crypto";
import type { Infer } from "setpoint";
import type { Settings } from "./config.js";

/** The most used words of a text, a line each. */
export function tally(text: string, { top, format, words, salt }: Infer<typeof Settings>): string {
  const weights = new Map(Object.entries(words.weights));
  const counts = new Map<string, number>();
  for (const [word] of text.toLowerCase().matchAll(/\p{L}+/gu)) {
    if (word.length < words.minLength || words.ignore.includes(word)) continue;
    counts.set(word, (counts.get(word) ?? 0) + (weights.get(word) ?? 1));
  }

  const label = (word: string): string =>
    salt ? createHmac("sha256", salt.reveal()).update(word).digest("hex").slice(0, 12) : word;
  return [...counts]
    .sort(([, a], [, b]) => b - a)
    .slice(0, top)
    .map(([word, count]) =>
      format === "csv"
        ? `${label(word)},${count}\n`
        : `${`${count}`.padStart(6)}  ${label(word)}\n`,
    )
    .join("");
}
