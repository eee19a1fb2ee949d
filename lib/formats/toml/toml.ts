import type { Format } from "../../data/format.js";
import { defineFormat } from "../define-format.js";
import { tomlEditor } from "./editor.js";
import { readToml } from "./read.js";
import { scanToml } from "./scan.js";

/** TOML 1.1. A date without an offset is in UTC, and a time of day alone is text. */
export const toml: Format = /* @__PURE__ */ defineFormat({
  name: "TOML",
  escapes: { quotes: '"', fix: "use single quotes" },
  hasDates: true,
  read: readToml,
  index: scanToml,
  editor: tomlEditor,
});
