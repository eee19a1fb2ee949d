import type { Format, Line, ParseContext } from "../../data/format.js";
import { positionsIn } from "../../data/json/syntax.js";
import { Meter } from "../../data/meter.js";
import { defineFormat } from "../define-format.js";
import { normalize } from "../text.js";
import { asVariables, dotenvEditor } from "./edit-dotenv.js";
import { isJoined, scanDotenv } from "./scan-dotenv.js";
import { type LineSyntax, toData, withOverridden } from "./syntax.js";

/** A `.env` file: `NAME=value` lines, with quotes and `export`. */
export const dotenv: Format = /* @__PURE__ */ Object.assign(
  /* @__PURE__ */ defineFormat({
    name: "dotenv",
    traits: { text: true, variables: true },
    read,
    index: (text) => scanDotenv(text, () => true),
    editor: dotenvEditor,
    asStored: asVariables,
  }),
  { lines },
);

function lines(source: string): Line[] {
  const text = normalize(source);
  const meter = new Meter();
  const found: (Line & { at: number })[] = [];
  for (const [name, last] of scanDotenv(text, () => true).members ?? []) {
    for (const { at, start, value = "" } of withOverridden(last)) {
      meter.step();
      found.push({ at, name, value, literal: text[start] === "'" });
    }
  }
  return found
    .sort((a, b) => a.at - b.at)
    .map(({ name, value, literal }) => ({ name, value, literal }));
}

const JOINED =
  "This value is quoted in parts. setpoint and shells join them, but other readers, such as the dotenv package and node --env-file, may get different text.";

const ESCAPED =
  "A backslash here escapes nothing: it stays in the value, and in double quotes \\n and \\r are line ends even after another one. Put the value in single quotes, and write it just as it is meant.";
const UNEXPANDED =
  "This value has a reference, which stays as typed. To fill it in, read the file with expand: true. To keep it, put the value in single quotes.";

/** What a value's writer may have meant otherwise than it is read. */
function doubtAbout(text: string, node: LineSyntax, { expand }: ParseContext): string | undefined {
  const typed = text.slice(node.start, node.end);
  if (typed[0] === "'") return isJoined(text, node) ? JOINED : undefined;
  // The backslash of "C:\dir\" stands before the closing quote.
  if (typed[0] === '"' ? /\\["\\$`]./s.test(typed) : typed.includes("\\${")) return ESCAPED;
  return expand === undefined && /\$\{[\w.]+[-:?+=}]/.test(typed) ? UNEXPANDED : undefined;
}

function read(text: string, context?: ParseContext): unknown {
  const root = scanDotenv(text, context?.isForeign);
  let positionOf: ReturnType<typeof positionsIn> | undefined;
  for (const [name, node] of root.members ?? []) {
    const message = context && doubtAbout(text, node, context);
    if (!message || context.isForeign?.(name)) continue;
    positionOf ??= positionsIn(text);
    context.warn({ code: "syntax", message, ...positionOf(node.start) });
  }
  return toData(text, root, context);
}
