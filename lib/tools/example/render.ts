import type { Format } from "../../data/format.js";
import { isRecord } from "../../data/plain.js";
import { ConfigError } from "../../issues/config-error.js";
import { printable } from "../../issues/wording.js";
import { jsonText } from "../json.js";
import type { Item } from "./plan.js";

/** A format that can write. */
export type Writer = Format & Required<Pick<Format, "edit">>;

/** Lines that belong together. A blank line parts one block from the next. */
type Block = string[];

/** How a family of formats lays out a document. */
export interface Layout {
  /** What starts a comment. */
  readonly marker: string;
  blocks(items: readonly Item[], pen: Pen): Block[];
}

/** Writes items. The format itself spells keys and values, so they read back as they are. */
export class Pen {
  constructor(
    readonly format: Writer,
    private readonly marker: string,
  ) {}

  comment(notes: readonly string[]): Block {
    const lines = notes.flatMap((note) => note.split(/\r\n?|\n/));
    return lines.map((line) => `${this.marker} ${printable(line)}`.trimEnd());
  }

  /** With no space after its marker, a setting that is commented out differs from a comment. */
  lines(text: string, live: boolean): Block {
    return (live ? text : text.replace(/^ */gm, `$&${this.marker}`)).split("\n");
  }

  /** `key = value` as the format writes it. Replacing a scalar keeps a table from a section. */
  pair(key: string, data: unknown): string {
    const { format } = this;
    const seed = format.edit("", [{ path: [key], value: 0 }]);
    if (data === undefined) return seed.replace(/ ?0\s*$/, "");
    const value = format.text && isRecord(data) ? jsonText(data) : data;
    return format.edit(seed, [{ path: [key], value }]).trimEnd();
  }

  /** A setting under its comment. A value that the format cannot hold goes into the comment. */
  setting({ key, notes, data, live }: Item, pair = this.pair.bind(this)): Block {
    try {
      return [...this.comment(notes), ...this.lines(pair(key, data), live)];
    } catch (error) {
      if (!(error instanceof ConfigError)) throw error;
      const comment = this.comment([...notes, `As JSON: ${jsonText(data)}`]);
      return [...comment, ...this.lines(pair(key, undefined), false)];
    }
  }
}

function indented(blocks: readonly Block[]): Block {
  const lines = blocks.flatMap((block, index) => (index ? ["", ...block] : block));
  return lines.map((line) => line && `  ${line}`);
}

/** TOML and INI: the keys of a table, then a section for each table in it. */
function sections(items: readonly Item[], pen: Pen, outer: string[] = []): Block[] {
  const pairs = items.filter((item) => !item.items).map((item) => pen.setting(item));
  const tables = items.flatMap(({ key, notes, live, items: inner }) => {
    if (!inner) return [];
    const path = [...outer, key];
    const header = pen.format.edit("", [{ path, value: {} }]).trim();
    return [[...pen.comment(notes), ...pen.lines(header, live)], ...sections(inner, pen, path)];
  });
  return [...pairs, ...tables];
}

function indentation(items: readonly Item[], pen: Pen): Block[] {
  return items.map((item) => [
    ...pen.setting(item),
    ...indented(indentation(item.items ?? [], pen)),
  ]);
}

function braces(items: readonly Item[], pen: Pen): Block[] {
  const pair = (key: string, data: unknown): string =>
    `${jsonText(key)}: ${data === undefined ? "" : jsonText(data)},`;
  const members = (inner: readonly Item[]): Block =>
    indented(
      inner.map((item) =>
        item.items
          ? [
              ...pen.comment(item.notes),
              ...pen.lines(`${jsonText(item.key)}: {`, item.live),
              ...members(item.items),
              ...pen.lines("},", item.live),
            ]
          : pen.setting(item, pair),
      ),
    );
  return [["{", ...members(items), "}"]];
}

/** By the name of the format. The items of a dotenv file are flat already. */
export const LAYOUTS: Readonly<Record<string, Layout>> = {
  TOML: { marker: "#", blocks: sections },
  INI: { marker: ";", blocks: sections },
  dotenv: { marker: "#", blocks: sections },
  YAML: { marker: "#", blocks: indentation },
  JSON: { marker: "//", blocks: braces },
  JSON5: { marker: "//", blocks: braces },
};
