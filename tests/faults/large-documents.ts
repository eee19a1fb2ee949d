/** Just under the 16 MiB that a document may have. */
const SIZE = 16 * 2 ** 20 - 100;

/** A document of `size` characters: a start, as many parts as fit, and an end. */
export function filled(
  start: string,
  part: string | ((key: string) => string),
  end = "",
  size = SIZE,
): string {
  if (typeof part === "string") return start + part.repeat(size / part.length) + end;
  const parts: string[] = [];
  for (let length = 0; length < size - 300; length += parts.at(-1)?.length ?? 0) {
    parts.push(part(`k${parts.length.toString(36)}`));
  }
  return start + parts.join("") + end;
}

/** What a document is loaded into, as code. */
export const TABLE = `table({
  port: t.port({ default: 80 }),
  text: t.optional(t.string()),
  map: t.optional(t.map(t.integer())),
  list: t.optional(t.list(t.integer())),
  path: t.optional(t.path()),
  any: t.optional(t.unknown()),
})`;

const deep = `${"[".repeat(90)}${"]".repeat(90)},`;

/** The largest documents of each shape, by the name of their file. */
export const DOCUMENTS: Record<string, () => string> = {
  "keys.json": () => filled('{"map":{', (key) => `"${key}":1,`, '"z":1}}'),
  "unknown.json": () => filled("{", (key) => `"${key}":1,`, '"z":1}'),
  "wrong.json": () => filled('{"list":[', '"x",', "1]}"),
  "list.json": () => filled('{"list":[', "1,", "1]}"),
  "tables.json": () => filled('{"any":[', "{},", "1]}"),
  "numbered.json": () => filled('{"any":[', '{"1000":0},', "1]}"),
  "deep.json": () => filled('{"any":[', deep, "1]}"),
  "line.json": () => filled('{"text":"', "\\n", '"}'),
  "located.json": () => filled("{", "\n", '"port":"x"}'),
  "digits.json": () => filled('{"port":', "1", "}"),
  "name.json": () => filled('{"map":{"', "a.", '":"x"},"a_a":1}'),
  "line.json5": () => filled("{text:'\\t", "a", "'}"),
  "keys.json5": () => filled("{map:{", (key) => `${key}:1,`, "}}"),

  "keys.toml": () => filled("[map]\n", (key) => `${key}=1\n`),
  "unknown.toml": () => filled("", (key) => `${key}=1\n`),
  "wrong.toml": () => filled("[map]\n", (key) => `${key}="x"\n`),
  "list.toml": () => filled("list=[", "1,", "1]"),
  "tables.toml": () => filled("any=[", "{},", "1]"),
  "numbered.toml": () => filled("any=[", "{1000=0},", "1]"),
  "deep.toml": () => filled("", (key) => `[any.${key}${".a".repeat(90)}]\n`),
  "line.toml": () => filled('text="', "\\n", '"'),
  "located.toml": () => filled("", "#a\n", "port=x"),

  "keys.yaml": () => filled("map:\n", (key) => ` ${key}: 1\n`),
  "list.yaml": () => filled("list: [", "1,", "1]"),
  "deep.yaml": () => filled("any: ", "["),
  "line.yaml": () => filled('text: "', "a", '"'),
  "plain.yaml": () => filled("text: ", "a"),
  "block.yaml": () => filled("text: |\n", " a\n"),
  "mistakes.yaml": () => filled("list: [", ",", "]", 500_000),
  "brackets.yaml": () => filled("", "]"),
  "located.yaml": () => filled("", "\n", "port: x"),

  "keys.ini": () => filled("[map]\n", (key) => `${key}=1\n`),
  "unknown.ini": () => filled("", (key) => `${key}=1\n`),
  "repeated.ini": () => filled("", "list=1\n"),
  "continued.ini": () => filled("list=\n", " 1\n"),
  "deep.ini": () => filled("", (key) => `[any.${key}${".a".repeat(90)}]\n`),
  "line.ini": () => filled("list=", "1,"),
  "embedded.ini": () => filled("list=[", "{},", "1]"),
  "escapes.ini": () => filled('any=1\nlist=["', "\\n", '"]'),
  "path.ini": () => filled("path=", "/a"),
  "number.ini": () => filled("port=", "1_", "1"),
  "located.ini": () => filled("", "\r\n", "port=x"),

  "keys.env": () => filled("", (key) => `APP_MAP__${key}=1\n`),
  "unknown.env": () => filled("", (key) => `APP_${key}=1\n`),
  "repeated.env": () => filled("", "APP_PORT=1\n"),
  "deep.env": () => filled("", (key) => `APP_ANY__${key}${"__a".repeat(90)}=1\n`),
  "line.env": () => filled('APP_TEXT="', "\\n", '"'),
  "name.env": () => filled("APP_", "A_", "=1"),
  "located.env": () => filled("", "\n", "APP_PORT=x"),
};
