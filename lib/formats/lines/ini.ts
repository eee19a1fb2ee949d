import type { Declarations, Declared } from "../../data/declarations.js";
import type { Format, Locate, ParseContext } from "../../data/format.js";
import { locateIn, positionsIn } from "../../data/json/syntax.js";
import { isRecord } from "../../data/plain.js";
import { ConfigError } from "../../issues/config-error.js";
import { defineFormat } from "../define-format.js";
import { normalize } from "../text.js";
import { fitsLine } from "./continued-values.js";
import { asSections, iniEditor } from "./edit-ini.js";
import { gather, readAsItems } from "./repeated-keys.js";
import { scanIni } from "./scan-ini.js";
import { type LineSyntax, toData } from "./syntax.js";

const HOISTED =
  "This header is read as the top level, though a table has its name. Move the top-level keys above the first header, or put the name in quotes to mean the table.";

/**
 * INI for a document in which the keys at these paths, given as JSON, have a line an item. Each says
 * whether those lines continue one value.
 */
function iniWith(
  repeated: ReadonlyMap<string, boolean>,
  declaredAt?: Declarations["declaredAt"],
): Format {
  const isRepeated = (path: readonly string[]): boolean => repeated.has(JSON.stringify(path));
  // An edit may leave such a key a single line, which is still its list.
  const withLists = (root: LineSyntax): LineSyntax =>
    repeated.size ? gather(root, isRepeated, 1) : root;
  const fits = (path: string[], items: string[]): boolean =>
    repeated.get(JSON.stringify(path))
      ? items.every(fitsLine)
      : !isRepeated(path) || (readAsItems(items) && items.every(Boolean));
  return defineFormat({
    name: "INI",
    traits: { text: true },
    read(text, context?: ParseContext & Declarations) {
      const warn = (offset: number): void =>
        context?.warn({ code: "syntax", message: HOISTED, ...positionsIn(text)(offset) });
      const root = withLists(scanIni(text, declaredAt ?? context?.declaredAt, warn));
      return toData(text, context?.isList ? gather(root, context.isList, 2) : root, context);
    },
    index: (text) => withLists(scanIni(text, declaredAt)),
    editor: iniEditor,
    asStored: (data, before) => asSections(data, before, fits, isRepeated),
  });
}

/** Finds keys without the table: under a header that is read whole, or else as it usually is. */
function locate(source: string): Locate {
  const text = normalize(source);
  const finders: Locate[] = [];
  const reading = (index: number, header: Declared): Locate => {
    try {
      finders[index] ??= locateIn(
        text,
        scanIni(text, (path) => (path.length === 1 ? header : "foreign")),
      );
    } catch (error) {
      // The text has loaded, so this is not how it was read.
      if (!(error instanceof ConfigError)) throw error;
      finders[index] = () => undefined;
    }
    return finders[index];
  };
  return (path) => {
    const mayBeWhole = /[.[]|^defaults?$/i.test(path[0] ?? "");
    return (mayBeWhole && reading(0, "table")(path)) || reading(1, "foreign")(path);
  };
}

function defineIni(): Format {
  return {
    ...iniWith(new Map()),
    locate,
    edit(text, edits, context?: Declarations) {
      const repeated = new Map<string, boolean>();
      if (context?.isList) {
        const note = (path: readonly string[], isContinued = false): boolean =>
          !!context.isList?.(path) && !!repeated.set(JSON.stringify(path), isContinued);
        const root = gather(scanIni(normalize(text), context.declaredAt), note, 2);
        const keys = new Set(
          [...repeated].flatMap(([path, isContinued]) =>
            isContinued ? [] : JSON.parse(path).at(-1),
          ),
        );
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
      return (iniWith(repeated, context?.declaredAt) as Required<Format>).edit(text, edits);
    },
  };
}

/** INI. Sections are tables, `[a.b]` nests, and every value is text with no escapes. */
export const ini: Format = /* @__PURE__ */ defineIni();
