import { settingsIn } from "../../../sources/variable-names.js";
import type { Call, Command, Option } from "../command.js";
import { bash } from "./bash.js";
import { fish } from "./fish.js";
import type { Candidate, CommandSyntax } from "./grammar.js";
import { zsh } from "./zsh.js";

export const SHELLS: Readonly<Record<string, (grammar: CommandSyntax) => string>> = {
  bash,
  zsh,
  fish,
};

/** A script that holds all the words itself, so completing runs none of the app's code. */
export function completionScript(
  { root, program, operands: [shell = ""] }: Call,
  commands: Readonly<Record<string, Command>>,
  options: Readonly<Record<string, Option>>,
): string {
  const settings = settingsIn(root);
  const plain = (word: unknown): Candidate => [`${word}`, ""];
  const paths = settings.map(({ path, options }): Candidate => [path, options.doc ?? ""]);
  const lists = new Map<string, readonly Candidate[]>();

  lists.set(
    "commands",
    Object.entries(commands).map(([name, { doc }]) => [name, doc]),
  );
  lists.set("paths", paths);
  lists.set(
    "settable",
    paths.filter(
      (_, index) => !settings[index]?.field.kind.keys && settings[index]?.options.file !== false,
    ),
  );
  for (const [name, command] of Object.entries(commands)) {
    const flags = command.options.map((key): Candidate => [`--${key}`, options[key]?.doc ?? ""]);
    lists.set(`options ${name}`, [...flags, ["--help", "Show help."]]);
    if (command.choices) lists.set(`operand ${name}`, command.choices.map(plain));
  }
  for (const [key, { choices }] of Object.entries(options)) {
    if (choices) lists.set(`value --${key}`, choices.map(plain));
  }
  for (const { path, field, shape, secret } of settings) {
    const choices = shape === "boolean" ? [true, false] : (field.kind.item ?? field).kind.choices;
    if (choices && !secret && shape !== "map") lists.set(`value ${path}`, choices.map(plain));
  }

  const [command = "", ...subcommand] = program.trim().split(/\s+/);
  const valued = Object.keys(options).filter((key) => options[key]?.value);
  const grammar: CommandSyntax = {
    name: `_${program.replace(/\W/g, "_")}_complete`,
    command,
    subcommand,
    valued: ["app", ...valued].map((key) => `--${key}`),
    lists: [...lists].map(([key, candidates]) => [key, candidates.flatMap(typeable)]),
  };
  return SHELLS[shell]?.(grammar) ?? "";
}

/** A word with a control character cannot be typed, and a description has one line. */
function typeable([word, doc]: Candidate): Candidate[] {
  const [summary = ""] = doc.trim().split(/\p{Cc}/u);
  return word && !/\p{Cc}/u.test(word) ? [[word, summary]] : [];
}
