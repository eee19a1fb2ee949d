/** The most heap that `JSON.parse` takes for a character: a list of lists, or of tables, nears it. */
export const MOST_PER_CHARACTER = 48;

/** About the most heap that `JSON.parse` can take for a text. It cannot be stopped halfway. */
export function weighJson(text: string): number {
  let bytes = text.length * 2;
  for (let at = 0; at < text.length; at++) {
    const mark = text[at];
    if (mark === ",") bytes += 24;
    else if (mark === "[" || mark === "{") bytes += 64;
    else if (mark === ":") bytes += 200;
  }
  return bytes;
}
