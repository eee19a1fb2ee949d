const PARTS = 8192;

/**
 * Replaces each match of a global pattern, which must not match empty text, with plain text.
 * `replace` takes some 35 bytes of heap a match, which is too much for millions.
 */
export function replaceEvery(text: string, pattern: RegExp, replacement: string): string {
  if (text.length < PARTS) return text.replace(pattern, replacement);
  let done = "";
  let parts: string[] = [];
  let from = 0;
  pattern.lastIndex = 0;
  for (let found = pattern.exec(text); found; found = pattern.exec(text)) {
    if (parts.push(text.slice(from, found.index)) === PARTS) {
      done += parts.join(replacement) + replacement;
      parts = [];
    }
    from = pattern.lastIndex;
  }
  return done + [...parts, text.slice(from)].join(replacement);
}
