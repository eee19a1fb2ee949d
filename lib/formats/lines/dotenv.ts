import type { Format, ParseContext } from "../../data/format.js";
import { positionsIn } from "../../data/json/syntax.js";
import { defineFormat } from "../define-format.js";
import { asVariables, dotenvEditor } from "./edit-dotenv.js";
import { isJoined, scanDotenv } from "./scan-dotenv.js";
import { toData } from "./syntax.js";

/** A `.env` file: `NAME=value` lines, with quotes and `export`, and with no expansion. */
export const dotenv: Format = /* @__PURE__ */ defineFormat({
  name: "dotenv",
  traits: { text: true, variables: true },
  read,
  index: (text) => scanDotenv(text, () => true),
  editor: dotenvEditor,
  asStored: asVariables,
});

const JOINED =
  "This value is quoted in parts. setpoint and shells join them, but other readers, such as the dotenv package and node --env-file, may get different text.";

function read(text: string, context?: ParseContext): unknown {
  const root = scanDotenv(text, context?.isForeign);
  let positionOf: ReturnType<typeof positionsIn> | undefined;
  for (const [name, node] of root.members ?? []) {
    if (!context || !isJoined(text, node) || context.isForeign?.(name)) continue;
    positionOf ??= positionsIn(text);
    context.warn({ code: "syntax", message: JOINED, ...positionOf(node.start) });
  }
  return toData(text, root, context);
}
