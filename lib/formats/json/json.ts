import type { Format } from "../../data/format.js";
import { parseJson } from "../../data/json/parse.js";
import { type Dialect, scanJson } from "../../data/json/scanner.js";
import { defineFormat } from "../define-format.js";
import { json5Dialect, jsonWithComments } from "./dialects.js";
import { jsonEditor } from "./editor.js";

function jsonFormat(name: string, dialect: Dialect): Format {
  return defineFormat({
    name,
    escapes: { quotes: `"'`, fix: "double each backslash" },
    read: (text) => parseJson(text, dialect),
    index: (text) => scanJson(text, dialect, true),
    editor: (draft, root) => jsonEditor(draft, root, dialect),
  });
}

/** JSON, which may hold comments and trailing commas. A strict document stays strict on saving. */
export const json: Format = /* @__PURE__ */ jsonFormat("JSON", jsonWithComments);

/** JSON5: JSON with comments, bare keys, single quotes and more ways to write a number. */
export const json5: Format = /* @__PURE__ */ jsonFormat("JSON5", json5Dialect);
