import type { Format, ParseContext } from "../data/format.js";
import { locateIn, type Syntax } from "../data/json/syntax.js";
import { ConfigError } from "../issues/config-error.js";
import { diagnose, warnOfPaths } from "./diagnosis.js";
import { normalize } from "./text.js";

/** What is particular to a format. Its functions get normalized text. */
export interface Grammar<Node extends Syntax> {
  readonly name: string;
  readonly traits?: Pick<Format, "text" | "variables">;
  /** The quotes in which a backslash is an escape, and how to write a Windows path instead. */
  readonly escapes?: { readonly quotes: string; readonly fix: string };
  read(text: string, context?: ParseContext): unknown;
  index(text: string): Node;
}

/** Adds what all formats share: line ends, the byte-order mark and the diagnosis of errors. */
export function defineFormat<Node extends Syntax>(grammar: Grammar<Node>): Format {
  const { name, traits, escapes } = grammar;

  function parse(source: string, context?: ParseContext): unknown {
    const text = normalize(source);
    let data: unknown;
    try {
      data = grammar.read(text, context);
    } catch (error) {
      if (!(error instanceof ConfigError)) throw error;
      throw new ConfigError(error.issues.map((issue) => diagnose(text, issue, escapes?.fix)));
    }
    if (escapes && context) {
      warnOfPaths(text, escapes.quotes, escapes.fix, () => grammar.index(text), context);
    }
    return data;
  }

  return {
    name,
    ...traits,
    parse,
    locate(source) {
      const text = normalize(source);
      return locateIn(text, grammar.index(text));
    },
  };
}
