import { stringify } from "../../data/plain.js";
import { HIDDEN, maskUrls, printable } from "../../issues/wording.js";
import type { LoadContext } from "../../load/source.js";
import { defaultOf, examplesOf, isNamedItself } from "../../schema/about.js";
import { deprecationOf } from "../../schema/definition.js";
import type { Setting } from "../../schema/setting.js";
import { settingsIn, withOlderNames } from "../../sources/variable-names.js";
import type { Flag, Flags } from "./flags.js";

const WIDTH = 100;
/** A longer flag gets a line to itself, so that one does not push all the others' text aside. */
const WIDEST_FLAG = 34;

interface Program {
  readonly program: string;
  readonly description?: string | undefined;
  readonly version?: string | undefined;
  readonly positionals?: boolean | undefined;
}

type Row = readonly [names: string, text: string];

function showData(data: unknown): string {
  const plain = typeof data === "string" && /^\S+$/.test(data);
  return maskUrls(plain ? data : stringify(data));
}

function namesOf({ setting, long, short, invert }: Flag): string {
  const { name, choices, alternatives } = setting.field.kind;
  const isSwitch = setting.shape === "boolean";
  const forms = { list: "item", map: "json", table: "json" };
  const placeholder = (!alternatives && forms[setting.shape as keyof typeof forms]) || name;
  const value = isSwitch
    ? ""
    : ` <${choices && !setting.secret ? choices.join("|") : placeholder}>`;
  const longName = long && `--${isSwitch && !invert ? "[no-]" : ""}${long}`;
  const names = short ? [`-${short}`, longName].filter(Boolean).join(", ") : `    ${longName}`;
  return names + value + (setting.shape === "list" ? "..." : "");
}

function textOf(setting: Setting, variables: readonly string[]): string {
  const fallback = defaultOf(setting);
  const examples = examplesOf(setting).map(showData);
  const deprecation = deprecationOf(setting.options);
  const notes = [
    fallback.kind === "required" && "required",
    fallback.kind === "computed" && "default: computed",
    fallback.kind === "secret" && `default: ${HIDDEN}`,
    fallback.kind === "data" && `default: ${showData(fallback.data)}`,
    examples.length && `e.g. ${examples.join(", ")}`,
    variables.length && `env: ${variables.join(", ")}`,
    deprecation && `deprecated${deprecation}`,
  ].filter(Boolean);
  return [setting.options.doc, notes.length && `(${notes.join("; ")})`].filter(Boolean).join(" ");
}

function wrap(text: string, width: number): string[] {
  const lines: string[] = [];
  for (const word of text.split(/\s+/).map(printable)) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + word.length < width)
      lines[lines.length - 1] = `${last} ${word}`;
    else lines.push(word);
  }
  return lines;
}

function section(title: string, rows: readonly Row[]): string {
  const column =
    Math.max(0, ...rows.map(([names]) => names.length).filter((length) => length <= WIDEST_FLAG)) +
    4;
  const lines = rows.flatMap(([names, text]) => {
    const head = `  ${printable(names)}`;
    const body = wrap(text, WIDTH - column).map((line) => " ".repeat(column) + line);
    return head.length + 2 > column
      ? [head, ...body]
      : body.with(0, head + body[0]?.slice(head.length));
  });
  return rows.length
    ? [`${title}:`, ...lines.map((line) => line.trimEnd()).filter(Boolean)].join("\n")
    : "";
}

/** The text of `--help`. */
export function helpText(about: Program, flags: Flags, context: LoadContext): string {
  const variablesOf = (setting: Setting): string[] =>
    context.hints(setting).flatMap((hint) => withOlderNames(hint, setting));
  const listed = flags.all.filter(({ setting }) => isNamedItself(setting));
  const rows = listed.map(
    (flag): Row => [namesOf(flag), textOf(flag.setting, variablesOf(flag.setting))],
  );
  rows.push([flags.short("h") ? "    --help" : "-h, --help", "Show this help."]);
  if (about.version && !flags.long("version")) rows.push(["    --version", "Show the version."]);

  const flagged = new Set(listed.map(({ setting }) => setting));
  const variablesOnly = settingsIn(context.table).flatMap((setting): Row[] => {
    const variables = !isNamedItself(setting) || flagged.has(setting) ? [] : variablesOf(setting);
    return variables.length ? [[variables.join(", "), textOf(setting, [])]] : [];
  });

  const usage = `Usage: ${about.program} [options]${about.positionals ? " [arguments]" : ""}`;
  const parts = [
    usage,
    about.description,
    section("Options", rows),
    section("Variables", variablesOnly),
  ];
  return `${parts.filter(Boolean).join("\n\n")}\n`;
}
