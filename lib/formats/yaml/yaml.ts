import type { Format } from "../../data/format.js";
import { type Data, put } from "../../data/plain.js";
import { defineFormat } from "../define-format.js";
import { scanYaml } from "./scan.js";
import type { YamlSyntax } from "./syntax.js";

const DEFAULT_MAX_BYTES = 16_777_216;

/** Each alias gets a copy, so that no two paths share an object. */
function toData({ kind, value, members }: YamlSyntax): unknown {
  if (kind === "scalar") return value;
  if (kind === "list") return Array.from(members?.values() ?? [], toData);
  const record: Data = {};
  for (const [key, member] of members ?? []) put(record, key, toData(member));
  return record;
}

/** YAML 1.2 with anchors and merge keys. `NO` and dates are text, and keys stay as typed. */
export const yaml: Format = /* @__PURE__ */ defineFormat({
  name: "YAML",
  escapes: { quotes: '"', fix: "use single quotes" },
  read: (text, context) => toData(scanYaml(text, context?.maxBytes ?? DEFAULT_MAX_BYTES)),
  index: (text) => scanYaml(text, Infinity),
});
