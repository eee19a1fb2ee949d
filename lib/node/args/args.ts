import { DeclarationError } from "../../issues/config-error.js";
import { BOOLEAN } from "../../issues/options.js";
import { checkSourceOptions } from "../../load/options.js";
import type { LoadContext, Source, SourceOptions } from "../../load/source.js";
import { isStructured, splitList } from "../../schema/fields/list.js";
import { type Assignment, assign } from "../../sources/assignments.js";
import { isQuoted, keptQuotes } from "../../sources/quotes.js";
import { pathFrom } from "../../sources/variable-names.js";
import { Flags, flagOf, spell } from "./flags.js";
import { helpText } from "./help.js";
import { parseCommandLine, type Use } from "./parse.js";
import { processWords } from "./process-words.js";

export interface ArgsOptions extends SourceOptions {
  /** The words after the program's name. By default, those that the process was given. */
  readonly argv?: readonly string[] | undefined;
  /** The program's name in `--help`. */
  readonly program?: string | undefined;
  /** What `--version` prints. */
  readonly version?: string | undefined;
  /** A paragraph for `--help`. */
  readonly description?: string | undefined;
  /** Give each top-level field its first letter as a short flag. */
  readonly shorts?: boolean | undefined;
  /** Collect the words that are not flags in the source's `positionals`, rather than refuse them. */
  readonly positionals?: boolean | undefined;
}

/** The source that `args()` returns. */
export interface ArgsSource extends Source {
  /** The words that are not flags, once a store has loaded the source. */
  readonly positionals: readonly string[];
}

const OPPOSITES: Readonly<Record<string, string>> = { true: "false", yes: "no", on: "off", 1: "0" };

/** The text of a switch. A word that is no boolean stays as it is, for the field to refuse. */
function switchText({ flag, negated = false, text = "true" }: Use): string {
  if (negated === flag.invert) return text;
  const pair = Object.entries(OPPOSITES).find((words) => words.includes(text.trim().toLowerCase()));
  return pair?.find((word) => word !== text.trim().toLowerCase()) ?? text;
}

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

/** The list that the uses of a repeated flag make up. */
function joinList(texts: readonly string[]): unknown {
  if (!texts.some(isStructured)) return texts.flatMap(splitList);
  // As one JSON text, so that the field reads it, and a big number keeps its digits.
  const arrays = texts.map((text) => (isStructured(text) ? text : JSON.stringify(splitList(text))));
  const items = arrays.map((array) => /^\s*\[(.*)\]\s*$/s.exec(array)?.[1] ?? array);
  // A use that is broken goes to the field alone, to be refused as it was typed.
  const broken = texts.find((_, index) => !isJson(`[${items[index]}]`));
  return broken ?? `[${items.filter((text) => text.trim()).join()}]`;
}

/** The uses, less those of an alias whose setting is also given under its present name. */
function withoutOutranked(uses: readonly Use[]): Use[] {
  const present = uses.filter(({ alias }) => !alias);
  return uses.filter(
    ({ alias, flag, item }) =>
      !alias || !present.some((other) => other.flag === flag && (other.item ?? item) === item),
  );
}

function assignmentsOf(uses: readonly Use[], { table, warn }: LoadContext): Assignment[] {
  return uses.map((use) => {
    const { flag, key, item, text = "" } = use;
    const { shape } = flag.setting;
    const path = [...pathFrom(table, flag.setting), ...(item === undefined ? [] : [item])];
    const isList =
      (item === undefined ? shape : flag.setting.field.kind.item?.kind.shape) === "list";
    const repeats = isList
      ? uses.filter((other) => other.flag === flag && other.item === item)
      : [];
    // Other text on a command line, such as a search phrase, is often quoted on purpose.
    if (flag.setting.field.kind.name === "path" && isQuoted(text))
      warn(keptQuotes({ path: flag.setting.path, key }));
    let value: unknown = shape === "boolean" ? switchText(use) : text;
    if (repeats.length > 1) value = joinList(repeats.map((repeat) => repeat.text ?? ""));
    return { path, value, place: { key } };
  });
}

/** Command-line flags: `--db-pool 8` sets `db.pool`. `--help` prints them all and exits. */
export function args(options: ArgsOptions = {}): ArgsSource {
  checkSourceOptions(options, {
    argv: [],
    program: ["a string"],
    version: ["a string"],
    description: ["a string"],
    shorts: BOOLEAN,
    positionals: BOOLEAN,
  });
  const { argv, shorts, version, positionals: takesPositionals = false, ...common } = options;
  // Checked apart from the others, whose messages quote the value.
  if (
    argv !== undefined &&
    !(Array.isArray(argv) && argv.every((word) => typeof word === "string"))
  ) {
    throw new DeclarationError("argv must be a list of words.");
  }
  let positionals: readonly string[] = [];
  return {
    ...common,
    name: options.name ?? "args",
    get positionals() {
      return positionals;
    },
    hint(setting, table) {
      const flag = flagOf(setting, table, shorts);
      return flag && spell(flag);
    },
    load(context) {
      const flags = new Flags(context.table, shorts);
      const hasSecrets = !!context.table.field.kind.conceal;
      const grammar = { flags, takesPositionals, hasVersion: !!version, hasSecrets };
      const line = parseCommandLine(argv ?? processWords().words, grammar);
      if (line.request) {
        const program = options.program ?? processWords().program;
        const help = line.request === "help" && helpText({ ...options, program }, flags, context);
        process.stdout.write(help || `${version}\n`);
        process.exit(0);
      }
      positionals = Object.freeze(line.positionals);
      line.problems.forEach(context.report);
      return assign(assignmentsOf(withoutOutranked(line.uses), context), context, {
        text: true,
        byName: true,
        channel: "flag",
      });
    },
  };
}
