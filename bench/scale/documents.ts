type Pair = readonly [key: string, value: number | string];

const lines = (line: (key: string, value: string) => string) => (pairs: Pair[]) =>
  pairs.map(([key, value]) => `${line(key, JSON.stringify(value))}\n`).join("");

const json5Members = lines((key, value) => `  ${key}: ${value},`);

/** How each format writes one wide table, by its file extension. */
export const WRITERS: Record<string, (pairs: Pair[]) => string> = {
  toml: lines((key, value) => `${key} = ${value}`),
  json: (pairs) => JSON.stringify(Object.fromEntries(pairs), null, 2),
  json5: (pairs) => `{\n${json5Members(pairs)}}\n`,
  yaml: lines((key, value) => `${key}: ${value}`),
  ini: lines((key, value) => `${key} = ${value}`),
  env: lines((key, value) => `APP_${key.toUpperCase()}=${value}`),
};

/** What a document holds for the setting `key<index>`, which is an integer. */
export const CASES: Record<string, (index: number) => Pair> = {
  valid: (index) => [`key${index}`, index + 1],
  "wrong values": (index) => [`key${index}`, "many"],
  "unknown keys": (index) => [`obsolete_setting${index}`, index + 1],
};

export const SMALL = 3_000;
export const LARGE = 30_000;
