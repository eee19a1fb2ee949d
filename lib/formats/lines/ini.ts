import type { Format } from "../../data/format.js";
import { isRecord } from "../../data/plain.js";
import { defineFormat } from "../define-format.js";
import { normalize } from "../text.js";
import { asSections, iniEditor } from "./edit-ini.js";
import { gather, readAsItems } from "./repeated-keys.js";
import { scanIni } from "./scan-ini.js";
import { type LineSyntax, toData } from "./syntax.js";

/** INI for a document in which the keys at these paths, given as JSON, have a line an item. */
function iniWith(repeated: ReadonlySet<string>): Format {
  const isRepeated = (path: readonly string[]): boolean => repeated.has(JSON.stringify(path));
  // An edit may leave such a key a single line, which is still its list.
  const index = (text: string): LineSyntax =>
    repeated.size ? gather(scanIni(text), isRepeated, 1) : scanIni(text);
  return defineFormat({
    name: "INI",
    traits: { text: true },
    read(text, context) {
      const root = index(text);
      return toData(text, context?.isList ? gather(root, context.isList, 2) : root, context);
    },
    index,
    editor: iniEditor,
    asStored: (data, before) =>
      asSections(
        data,
        before,
        (path, items) => !isRepeated(path) || readAsItems(items),
        isRepeated,
      ),
  });
}

function defineIni(): Format {
  return {
    ...iniWith(new Set()),
    edit(text, edits, context) {
      const repeated = new Set<string>();
      if (context?.isList) {
        const note = (path: readonly string[]): boolean =>
          !!context.isList?.(path) && !!repeated.add(JSON.stringify(path));
        const root = gather(scanIni(normalize(text)), note, 2);
        const keys = new Set([...repeated].map((path) => JSON.parse(path).at(-1)));
        // A new list follows those of the same key in other sections.
        const noteNew = (path: string[], value: unknown): void => {
          const old = path.reduce<LineSyntax | undefined>(
            (node, key) => node?.members?.get(key),
            root,
          );
          const isNew = Array.isArray(value) && !old && keys.has(path.at(-1));
          if (
            isNew &&
            readAsItems(value.map(String)) &&
            !value.some((item) => typeof item === "object")
          )
            note(path);
          if (isRecord(value))
            for (const key of Object.keys(value)) noteNew([...path, key], value[key]);
        };
        for (const { path, value } of keys.size ? edits : []) noteNew(path, value);
      }
      return (iniWith(repeated) as Required<Format>).edit(text, edits);
    },
  };
}

/** INI. Sections are tables, `[a.b]` nests, and every value is text with no escapes. */
export const ini: Format = /* @__PURE__ */ defineIni();
