import type { Format } from "../../data/format.js";
import { DEFAULT_MAX_BYTES } from "../../sources/document.js";
import { defineFormat } from "../define-format.js";
import { yamlEditor } from "./editor.js";
import { scanYaml } from "./scan.js";
import { toData } from "./syntax.js";

/** YAML 1.2 with anchors and merge keys. `NO` and dates are text, and keys stay as typed. */
export const yaml: Format = /* @__PURE__ */ defineFormat({
  name: "YAML",
  escapes: { quotes: '"', fix: "use single quotes" },
  read: (text, context) => toData(scanYaml(text, context?.maxBytes ?? DEFAULT_MAX_BYTES)),
  index: (text) => scanYaml(text, Infinity),
  editor: yamlEditor,
  obstacle: (text) =>
    /(?:^|[\s[{,])(?:&\w|<<:)/.test(text)
      ? "This value is shared through a YAML anchor or merge key, so it cannot be changed or removed alone. Edit the file by hand."
      : undefined,
});
