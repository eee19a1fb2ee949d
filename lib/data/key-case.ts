/** A way to join the words of a name: `maxIdle`, `max_idle`, `max-idle`, `MaxIdle`, `maxidle`, `MAX_IDLE`. */
export type KeyCase = "camel" | "snake" | "kebab" | "pascal" | "lower" | "constant";

/** Every case style. */
export const KEY_CASES: readonly KeyCase[] = [
  "camel",
  "snake",
  "kebab",
  "pascal",
  "lower",
  "constant",
];

/** Writes a name in a case style. Without one, the name stays as it is. */
export function recase(name: string, keyCase: KeyCase | undefined): string {
  if (!keyCase) return name;
  const words = name
    .split(/(?!^)[-_\s]+|(?<=[\p{Ll}\d])(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll}{2})/u)
    .map((word, index) => {
      const lower = word.toLowerCase();
      const capital = keyCase === "pascal" || (keyCase === "camel" && index > 0);
      return capital ? lower.charAt(0).toUpperCase() + lower.slice(1) : lower;
    });
  if (keyCase === "constant") return words.join("_").toUpperCase();
  return words.join(keyCase === "snake" ? "_" : keyCase === "kebab" ? "-" : "");
}
