import type { Format } from "../../data/format.js";
import { defineFormat } from "../define-format.js";
import { asVariables, dotenvEditor } from "./edit-dotenv.js";
import { scanDotenv } from "./scan-dotenv.js";
import { toData } from "./syntax.js";

/** A `.env` file: `NAME=value` lines, with quotes and `export`, and with no expansion. */
export const dotenv: Format = /* @__PURE__ */ defineFormat({
  name: "dotenv",
  traits: { text: true, variables: true },
  read: (text, context) => toData(text, scanDotenv(text, context?.isForeign), context),
  index: (text) => scanDotenv(text, () => true),
  editor: dotenvEditor,
  asStored: asVariables,
});
