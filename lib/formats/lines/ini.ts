import type { Format } from "../../data/format.js";
import { defineFormat } from "../define-format.js";
import { asSections, iniEditor } from "./edit-ini.js";
import { scanIni } from "./scan-ini.js";
import { toData } from "./syntax.js";

/** INI. Sections are tables, `[a.b]` nests, and every value is text with no escapes. */
export const ini: Format = /* @__PURE__ */ defineFormat({
  name: "INI",
  traits: { text: true },
  read: (text, context) => toData(text, scanIni(text), context),
  index: scanIni,
  editor: iniEditor,
  asStored: asSections,
});
