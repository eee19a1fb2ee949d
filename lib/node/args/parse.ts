import type { Problem } from "../../issues/issue.js";
import { closest, didYouMean } from "../../issues/suggest.js";
import { HIDDEN, show, showKey } from "../../issues/wording.js";
import type { Flags, Match } from "./flags.js";

/** One use of a flag. A boolean's has no text unless it was given with `=`. */
export interface Use extends Match {
  /** The flag as it was typed. */
  readonly key: string;
  readonly text: string | undefined;
}

/** A command line, taken apart. */
interface CommandLine {
  readonly uses: Use[];
  readonly positionals: string[];
  readonly problems: Problem[];
  /** `"help"` or `"version"`, if either was asked for. */
  request?: "help" | "version";
}

interface FlagSyntax {
  readonly flags: Flags;
  readonly takesPositionals: boolean;
  readonly hasVersion: boolean;
  /** Stray words may then be pieces of a secret, and are not repeated. */
  readonly hasSecrets: boolean;
}

/** A negative number and a lone dash are values, not flags. */
function isFlag(word: string): boolean {
  return /^-(?![\d.]|$)/.test(word);
}

export function parseCommandLine(argv: readonly string[], grammar: FlagSyntax): CommandLine {
  const { flags, takesPositionals, hasSecrets } = grammar;
  const line: CommandLine = { uses: [], positionals: [], problems: [] };
  const words = [...argv];

  const takeValue = (): string | undefined =>
    words[0] !== undefined && !isFlag(words[0]) ? words.shift() : undefined;

  const use = (match: Match, key: string, attached: string | undefined): void => {
    const { path, shape, secret } = match.flag.setting;
    const refuse = (message: string): void =>
      void line.problems.push({ code: "invalid", path, key, message });
    if (shape === "boolean") {
      // Taken for a positional word, this would leave the flag on when the user meant off.
      if (attached === undefined && /^(true|false|yes|no|on|off)$/i.test(words[0] ?? "")) {
        refuse(`${path}: a switch takes no separate value. Write ${key}=${words.shift()}.`);
      } else line.uses.push({ ...match, key, text: attached });
      return;
    }
    const text = attached ?? takeValue();
    if (text !== undefined) return void line.uses.push({ ...match, key, text });
    // What follows may be the secret, starting with a dash.
    if (secret && words[0] !== "--help") words.shift();
    refuse(
      `${path}: ${key} needs a value. Write ${key} VALUE, or ${key}=VALUE if it starts with a dash.`,
    );
  };

  const unknown = (key: string, attached: boolean): void => {
    const longs = flags.all.flatMap(({ long }) => (long ? `--${long}` : []));
    const near = key.length > 2 ? closest(key, [...longs, "--help"]) : undefined;
    const shown = showKey(key);
    const message = `${shown} is not a flag.${didYouMean(near) || " --help lists them."}`;
    // The path of the setting that was meant keeps it from being reported as missing too.
    const path = near && flags.long(near.slice(2))?.flag.setting.path;
    line.problems.push({ code: "unknown", path, key: shown, message });
    // Its value would otherwise be a second problem, and might be a secret.
    if (!attached && !takesPositionals) takeValue();
  };

  const positional = (word: string): void => {
    if (takesPositionals) return void line.positionals.push(word);
    const which = hasSecrets ? `Argument ${argv.lastIndexOf(word) + 1}` : show(word);
    const message = `${which} is not a flag or a flag's value. Put a value with spaces in quotes.`;
    line.problems.push({ code: "unknown", message });
  };

  const longFlag = (word: string): void => {
    const [, name = "", attached] = /^--([^=]*)(?:=(.*))?$/s.exec(word) ?? [];
    const match = flags.long(name);
    // The key of a secret map is part of the secret.
    const hidden = match?.item && match.flag.setting.secret;
    const shown = hidden ? name.slice(0, -(match.item as string).length) + HIDDEN : name;
    if (match) use(match, `--${shown}`, attached);
    else if (name === "help" || (name === "version" && grammar.hasVersion)) line.request ??= name;
    else unknown(`--${name}`, attached !== undefined);
  };

  const shortFlags = (word: string): void => {
    const letters = [...word.slice(1)];
    const name = word.slice(1).replace(/=.*/s, "");
    if (name.length > 2 && flags.long(name)) {
      line.problems.push({
        code: "unknown",
        key: `-${name}`,
        message: `-${name} is not a flag. Did you mean --${name}?`,
      });
      if (!takesPositionals && !word.includes("=")) takeValue();
      return;
    }
    for (let letter = letters.shift(); letter; letter = letters.shift()) {
      const flag = flags.short(letter);
      if (!flag) {
        if (letter === "h" && !letters.length) line.request ??= "help";
        else unknown(`-${letter}`, letters.length > 0);
        return;
      }
      const takesRest = flag.setting.shape !== "boolean" || letters[0] === "=";
      const rest =
        takesRest && letters.length ? letters.splice(0).join("").replace(/^=/, "") : undefined;
      use({ flag }, `-${letter}`, rest);
    }
  };

  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    if (word === "--") words.splice(0).forEach(positional);
    else if (word.startsWith("--")) longFlag(word);
    else if (isFlag(word) || (word.startsWith("-") && flags.short(word.charAt(1))))
      shortFlags(word);
    else if (/^[–—]\p{L}/u.test(word)) {
      const message = `${showKey(word)} starts with a typographic dash. Type it again with --.`;
      line.problems.push({ code: "unknown", message });
      if (!takesPositionals && !word.includes("=")) takeValue();
    } else positional(word);
  }
  return line;
}
