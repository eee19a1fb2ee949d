import { own } from "../../data/plain.js";
import { closest, didYouMean } from "../../issues/suggest.js";
import { either, showKey } from "../../issues/wording.js";
import type { Call, Command, Option } from "./command.js";
import { COMMANDS, OPTIONS } from "./commands.js";
import { columns, Failure } from "./report.js";

/** A command line, taken apart. Without a command, it asks for help. */
interface Request extends Pick<Call, "operands" | "options"> {
  readonly name: string | undefined;
  readonly help: boolean;
}

/** `shared` are the options that go with any command. Throws for wrong usage. */
export function parse(argv: readonly string[], shared: Record<string, Option> = {}): Request {
  const known = { ...OPTIONS, ...shared };
  const words = [...argv];
  const operands: string[] = [];
  const options: Record<string, string> = {};
  let help = false;

  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    const [, name, attached] = /^--([^=]+)(?:=(.*))?$/s.exec(word) ?? [];
    const isValue = operands[0] === "set" && operands.length % 2 === 0;
    if (word === "--") operands.push(...words.splice(0));
    else if (word === "--help" || (word === "-h" && !isValue)) help = true;
    else if (name === undefined) operands.push(word);
    else {
      const option = own(known, name) as Option | undefined;
      if (!option) throw unknownOption(name, Object.keys(known), operands);
      options[name] = optionValue(name, option, attached ?? (option.value && words.shift()));
    }
  }

  if (operands[0] === "help") help = !!operands.shift();
  const name = operands.shift();
  if (name !== undefined) checkChoice("a command", name, Object.keys(COMMANDS));
  if (name !== undefined && !help) {
    const given = Object.keys(options).filter((option) => !Object.hasOwn(shared, option));
    checkUsage(name, operands, given);
  }
  return { name, operands, options, help };
}

function unknownOption(
  name: string,
  known: readonly string[],
  operands: readonly string[],
): Failure {
  // In the place of a value, it may be a secret.
  if (operands[0] === "set" && operands.length > 1) {
    return new Failure("set has no options. Put -- before a value that starts with two dashes.");
  }
  const near = closest(name, [...known, "help"]);
  const advice = didYouMean(near && `--${near}`) || " --help lists them.";
  return new Failure(`--${showKey(name)} is not an option.${advice}`);
}

function optionValue(name: string, { value, choices }: Option, given: string | undefined): string {
  if (!value && given !== undefined) throw new Failure(`--${name} takes no value.`);
  if (!value) return "true";
  if (given === undefined) throw new Failure(`--${name} needs a value.`);
  if (choices) checkChoice(`a choice for --${name}`, given, choices);
  return given;
}

function checkChoice(noun: string, word: string, choices: readonly string[]): void {
  if (choices.includes(word)) return;
  const advice = didYouMean(closest(word, choices)) || ` Use ${either(choices)}.`;
  throw new Failure(`${showKey(word) || '""'} is not ${noun}.${advice}`);
}

function checkUsage(name: string, operands: readonly string[], given: readonly string[]): void {
  const { operands: shape, options, choices } = COMMANDS[name] as Command;
  const stray = given.find((option) => !options.includes(option));
  if (stray) throw new Failure(`--${stray} is not an option of ${name}.`);

  const most = shape.endsWith("...") ? Infinity : shape ? 1 : 0;
  const least = /^[A-Z]/.test(shape) ? 1 : 0;
  if (operands.length < least || operands.length > most) {
    throw new Failure(
      `${name} takes ${shape || "no arguments"}${choices ? `: ${either(choices)}` : ""}.`,
    );
  }
  if (choices) for (const word of operands) checkChoice(`a choice for ${name}`, word, choices);
}

/** The help for one command, or for all. */
export function helpText(
  program: string,
  name: string | undefined,
  shared: Record<string, Option> = {},
): string {
  const command = name === undefined ? undefined : COMMANDS[name];
  const listed = Object.entries(OPTIONS).filter(([key]) => command?.options.includes(key) ?? true);
  const options = [...Object.entries(shared), ...listed].map(([key, { doc, value, choices }]) => [
    `  --${key}${value ? ` ${value}` : ""}`,
    choices ? `${doc.slice(0, -1)}: ${either(choices)}.` : doc,
  ]);
  const commands = Object.entries(COMMANDS).map(([key, { operands, doc }]) => [
    `  ${key} ${operands}`,
    doc,
  ]);
  const usage = command ? `${name} ${command.operands}`.trim() : "COMMAND";
  const choices = command?.choices ? ` Choose from ${either(command.choices)}.` : "";
  return [
    `Usage: ${program} ${usage} [options]\n`,
    command ? `${command.doc}${choices}\n` : `Commands:\n${columns(commands)}`,
    `Options:\n${columns([...options, ["  -h, --help", "Show this help."]])}`,
  ].join("\n");
}
