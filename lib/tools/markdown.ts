import type { KeyCase } from "../data/key-case.js";
import { BOOLEAN, checkOptions } from "../issues/options.js";
import { HIDDEN, maskUrls, printable, sentence } from "../issues/wording.js";
import { flagOf } from "../node/args/flags.js";
import { isNamedItself } from "../schema/about.js";
import { layoutOf, type Setting } from "../schema/setting.js";
import type { Table } from "../schema/types.js";
import type { WriteOptions } from "../schema/write-options.js";
import { variableName, withOlderNames } from "../sources/variable-names.js";
import { jsonText } from "./json.js";
import { deprecationNote, outline, type Topic, typeOf } from "./outline.js";
import { styleOf } from "./structure.js";

export interface MarkdownOptions {
  /** The prefix that the app gives to `env`. Without it, only exact `env` names are listed. */
  readonly envPrefix?: string | undefined;
  /** The case style of keys, enum values and tags. By default they are as declared. */
  readonly keyCase?: KeyCase | undefined;
  /** `false` leaves the flags out, for an app that reads none. */
  readonly flags?: boolean | undefined;
}

/** The names that a setting has outside files. */
interface Names {
  variables(setting: Setting): string[];
  flags(setting: Setting): string[];
}

/** A reference page: each setting's type, default, variable, flag and description. */
export function toMarkdown(table: Table, options: MarkdownOptions = {}): string {
  checkOptions(options, { envPrefix: ["a string"], keyCase: [], flags: BOOLEAN });
  const { envPrefix, keyCase, flags = true } = options;
  const { root } = layoutOf(table);
  return referencePage(root, styleOf(keyCase), {
    variables(setting) {
      const first = variableName(envPrefix ?? "", setting, root, envPrefix === undefined);
      return first ? [...withOlderNames(first, setting)] : [];
    },
    // Others can read a command line, so a secret's flag is offered only where it is declared.
    flags: (setting) =>
      flags && (!setting.secret || setting.options.flag) ? flagNames(setting, root) : [],
  });
}

/** The flags of a setting, with their dashes. */
export function flagNames(setting: Setting, table: Setting): string[] {
  const { short, long } = flagOf(setting, table) ?? {};
  return [short ? `-${short}` : [], long ? `--${long}` : []].flat();
}

/** The page for a table, with a section for each table in it. */
export function referencePage(root: Setting, style: WriteOptions, names: Names): string {
  const section = (table: Topic): string[] => {
    const [tables, entries] = [true, false].map((plain) =>
      table.members.filter(({ field }) => !!field.kind.keys === plain),
    ) as [Topic[], Topic[]];
    const rows = entries.flatMap(withMembers).map((topic) => rowOf(topic, style, names));
    return [
      table.path ? `## ${text(table.path)}` : "# Configuration",
      descriptionOf(table, style),
      grid(rows),
      ...tables.flatMap(section),
    ];
  };
  return `${section(outline(root, style)).filter(Boolean).join("\n\n")}\n`;
}

function withMembers(topic: Topic): Topic[] {
  return [topic, ...topic.members.flatMap(withMembers)];
}

function rowOf(topic: Topic, style: WriteOptions, names: Names): Record<string, string> {
  const { field, setting, secret } = topic;
  const named = setting && isNamedItself(setting) ? setting : undefined;
  const variables = named ? names.variables(named) : [];
  const files = secret ? variables.map((variable) => `${variable}_FILE`) : [];
  return {
    Setting: code(topic.path),
    Type: text(`${secret ? "secret " : ""}${typeOf(field, style)}`),
    Default: defaultCell(topic),
    Variable: [...variables, ...files].map(code).join(", "),
    Flag: (named ? names.flags(named) : []).map(code).join(", "),
    Description: descriptionOf(topic, style),
  };
}

function defaultCell({ fallback }: Topic): string {
  if (fallback.kind === "data") return data(fallback.data);
  const words = { required: "**required**", unset: "none", computed: "computed" };
  return fallback.kind === "secret" ? code(HIDDEN) : words[fallback.kind];
}

function descriptionOf(
  { field, path, keys, aliases, examples, when }: Topic,
  style: WriteOptions,
): string {
  const { doc, file, flag, combine } = field.options;
  const key = keys.join(".");
  const renamed = key && (field.options.key || style.keyCase) && key !== path.split(".").at(-1);
  return [
    when && `When ${code(when.key)} is ${data(when.tag)}.`,
    doc && text(sentence(doc.trim())),
    field.options.deprecated && `**${text(deprecationNote(field))}**`,
    examples.length &&
      `Example${examples.length > 1 ? "s" : ""}: ${examples.map(data).join(", ")}.`,
    file === false ? "Not read from files." : renamed && `Key in files: ${code(key)}.`,
    aliases.length && `Also read as ${aliases.map((old) => code(old.join("."))).join(", ")}.`,
    flag !== false && flag?.invert && "The flag turns it off.",
    typeof combine === "string" ? COMBINATIONS[combine] : combine && "Sources are combined.",
  ]
    .filter(Boolean)
    .join(" ");
}

const COMBINATIONS = {
  keep: "The first source that sets it wins.",
  merge: "Each source adds to it.",
  replace: "A source replaces it as a whole.",
};

/** A table, less the columns that are empty. */
function grid(rows: readonly Record<string, string>[]): string {
  const columns = Object.keys(rows[0] ?? {}).filter((column) => rows.some((row) => row[column]));
  const lines = [
    columns,
    columns.map(() => "---"),
    ...rows.map((row) => columns.map((column) => row[column])),
  ];
  return rows.length ? lines.map((cells) => `| ${cells.join(" | ")} |`).join("\n") : "";
}

/** Markdown that shows as exactly this text, in a paragraph or in a cell. */
function text(plain: string): string {
  return plain
    .split(/\r\n?|\n/)
    .map((line) =>
      printable(line)
        .replace(/[\\`*_[\]|~$]|^[-+#]|(?<=^\d+)[.)]/g, "\\$&")
        .replaceAll("&", "&amp;")
        .replaceAll("<", "&lt;")
        .replaceAll(">", "&gt;"),
    )
    .join("<br>");
}

/** Renderers disagree about a pipe between backticks in a cell, but not about one in HTML. */
function code(plain: string): string {
  return /[|`\p{Cc}]/u.test(plain) ? `<code>${text(plain)}</code>` : `\`${plain}\``;
}

function data(value: unknown): string {
  return code(maskUrls(jsonText(value)));
}
