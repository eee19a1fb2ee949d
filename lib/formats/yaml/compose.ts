import type { CST, ParsedNode, YAMLError } from "yaml";
import { checkDepth, refuse, skipAll, UNCLOSED_QUOTE } from "../../data/json/syntax.js";
import { Meter } from "../../data/meter.js";
import { MAX_DEPTH } from "../../data/plain.js";
import {
  BAD_ESCAPE,
  CONFLICT_MARKER,
  checkCharacters,
  MARKDOWN_FENCE,
  NO_BREAK_SPACE,
} from "../diagnosis.js";
import loadYaml from "../parsers/yaml.cjs";
import { lineEnd, lineStart } from "../text.js";

/**
 * The one document in a text, as the yaml package's nodes.
 * @internal
 */
export function compose(text: string): ParsedNode | null {
  checkCharacters(text);
  // YAML reads some of these as text, or stumbles only lines later.
  const stray = /^(?:(?:<{7}|={7}|>{7})(?: |$)|(```|~~~))/m.exec(text);
  if (stray) refuse(text, stray.index, stray[1] ? MARKDOWN_FENCE : CONFLICT_MARKER);

  const composer = new (loadYaml().Composer)({
    schema: "core",
    intAsBigInt: true,
    keepSourceTokens: true,
    resolveKnownTags: false,
    // Its check for repeated keys takes quadratic time. That and merging are done on the syntax.
    uniqueKeys: false,
    merge: false,
  });
  keepFirstErrors(composer);
  const [document, second] = composer.compose(tokens(text), true, text.length);
  const error =
    document?.errors[0] ?? document?.warnings.find(({ code }) => GRAVE_WARNING.test(code));
  if (error) explain(text, error);
  if (second) {
    refuse(text, second.range[0], "A second document starts here. Keep one document to a file.");
  }
  return document?.contents ?? null;
}

const GRAVE_WARNING = /TAG|COLLECTION/;

/** Only one error is reported. The composer would make one with a stack trace for every mistake. */
function keepFirstErrors(composer: object): void {
  type OnError = (source: unknown, code: string, message: string, warning?: boolean) => void;
  const hooks = composer as { onError: OnError };
  const { onError } = hooks;
  const seen = new Set<boolean>();
  hooks.onError = (source, code, message, warning = false) => {
    if (seen.has(warning) || (warning && !GRAVE_WARNING.test(code))) return;
    seen.add(warning);
    onError(source, code, message, warning);
  };
}

/** About the bytes of heap that composing takes for a piece of the text. */
function weigh(lexeme: string): number {
  if (lexeme.length === 1) return ":?-,[{".includes(lexeme) ? 400 : 0;
  // Text in double quotes is joined a character at a time, and other text a line at a time.
  if (lexeme[0] === '"') return lexeme.length * 32;
  let bytes = 0;
  for (let at = 0; at < lexeme.length; at++) {
    if (lexeme[at] === "\n" || lexeme[at] === "'") bytes += 160;
  }
  return bytes;
}

/** Feeds the parser by hand, to stop before the composer would run out of stack or heap. */
function* tokens(text: string): Generator<CST.Token> {
  const { Lexer, Parser } = loadYaml();
  const parser = new Parser();
  const meter = new Meter();
  let weight = 0;
  let hasVersion = false;
  // The lexer is slow, and the comments above a document say nothing about it.
  parser.offset = skipAll(text, 0, / *(?:#[^\n]*)?\n/y);
  for (const lexeme of new Lexer().lex(text.slice(parser.offset))) {
    meter.step();
    weight += weigh(lexeme);
    for (const token of parser.next(lexeme)) {
      if (token.type === "document") meter.step(weight);
      if (token.type === "document") hasVersion = false;
      if (token.type === "directive" && /^%YAML\s/.test(token.source)) {
        if (hasVersion) refuse(text, token.offset, "This is a second %YAML line. Remove one.");
        hasVersion = true;
      }
      yield token;
      // Nothing after the first error is reported.
      if (token.type === "error") return;
    }
    // Besides the open collections, the stack holds the document and a scalar.
    if (parser.stack.length > MAX_DEPTH + 2) checkDepth(text, parser.offset, Infinity);
  }
  meter.step(weight);
  yield* parser.end();
}

export const NEEDS_SPACE = "A key needs a colon and then a space before its value.";
const TAB_INDENT = "This line is indented with a tab. YAML allows only spaces there.";
const MISALIGNED =
  "The indentation does not line up here. Keys of one table start in the same column.";

/** Refuses in words of its own, as the yaml package's messages quote the document. */
function explain(text: string, { code, message, pos }: YAMLError): never {
  const at = Math.min(pos[0], text.length);
  const start = lineStart(text, at);
  const fail = (cause: string, offset = at): never => refuse(text, offset, cause);

  // A bad indent shows as an error on its own line or on the one above.
  const lines = text.slice(start, lineEnd(text, lineEnd(text, at) + 1));
  const odd = /^ *(?:(\t)|(?:-|[\w.-]+:)?[^\P{Z} ])/mu.exec(lines);
  if (odd && /INDENT|IMPLICIT|MISSING_CHAR|UNEXPECTED/.test(code) && !/quote/.test(message)) {
    fail(odd[1] ? TAB_INDENT : NO_BREAK_SPACE, start + odd.index + odd[0].length - 1);
  }
  switch (code) {
    case "TAB_AS_INDENT":
      return fail(TAB_INDENT);
    case "BAD_DQ_ESCAPE":
      return fail(BAD_ESCAPE);
    case "TAG_RESOLVE_FAILED":
    case "BAD_COLLECTION_TYPE":
      return fail("This tag is unknown or does not fit its value. Quote text that starts with !.");
    case "BAD_SCALAR_START":
    case "BAD_ALIAS":
      return fail("Text that starts with a sign that YAML reserves needs quotes around it.");
    case "BLOCK_AS_IMPLICIT_KEY":
      return fail(
        "A value runs into another key. Quote text that holds a colon and a space, or check the indentation of the next line.",
      );
    case "MULTILINE_IMPLICIT_KEY":
      return fail(NEEDS_SPACE);
  }
  const quote = /^Missing closing (.)quote/.exec(message)?.[1];
  if (quote) fail(UNCLOSED_QUOTE, Math.max(0, text.lastIndexOf(quote, at - 1)));
  if (/^Flow|^Missing ,/.test(message)) fail("A bracket is not closed, or a comma is missing.");
  if (/^Implicit map keys/.test(message)) fail(NEEDS_SPACE);
  if (code === "BAD_INDENT") fail(MISALIGNED, Math.min(pos[1] - 1, text.length));
  return fail(
    "This is not valid YAML. Check the indentation, and put quotes around the whole of any text with signs in it.",
  );
}
