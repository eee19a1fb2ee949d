import { type Format, type ParseContext, REREAD } from "../data/format.js";
import { locateIn, type Syntax } from "../data/json/syntax.js";
import { ConfigError } from "../issues/config-error.js";
import { diagnose, warnOfPaths } from "./diagnosis.js";
import { editDocument } from "./editing/edit.js";
import type { Grammar } from "./grammar.js";
import { normalize } from "./text.js";

/** Adds what all formats share: line ends, the byte-order mark, diagnosis and checked edits. */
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
    edit: (source, edits) => editDocument(grammar, (text) => parse(text, REREAD), source, edits),
  };
}
