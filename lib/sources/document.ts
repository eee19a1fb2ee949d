import type { Format, Locate } from "../data/format.js";
import { isRecord } from "../data/plain.js";
import { ConfigError, DeclarationError } from "../issues/config-error.js";
import type { Problem } from "../issues/issue.js";
import type { OptionRules } from "../issues/options.js";
import { advise, messageOf, sentence } from "../issues/wording.js";
import { sectionOf } from "../load/layer.js";
import { checkSourceOptions, DOCUMENT_OPTIONS } from "../load/options.js";
import type { Description, DocumentOptions, LoadContext } from "../load/source.js";
import { keyPaths } from "../schema/keys.js";
import { rootOf, type Setting, wayFrom } from "../schema/setting.js";
import { declarationsIn } from "./list-paths.js";
import { VariableNames, variableName } from "./variable-names.js";
import { readVariables } from "./variables.js";

/** The options of a source whose document is text in some format. */
export interface TextOptions extends DocumentOptions {
  /** The largest document to read. 16 MiB by default. */
  readonly maxBytes?: number | undefined;
  /** For a dotenv document: what its variables start with. `""` by default. */
  readonly prefix?: string | undefined;
}

export const DEFAULT_MAX_BYTES = 16 * 1024 * 1024;

/** The error for a document that is larger than its source allows. */
export function tooLarge(maxBytes: number): ConfigError {
  const message = `The document is larger than ${maxBytes} bytes.${advise(" If that is intended, raise maxBytes on its source.")}`;
  return new ConfigError([{ code: "limit", message }]);
}

/** Throws for a mistake in the options of a source of text, which may have `more` of its own. */
export function checkTextOptions(options: TextOptions, more: OptionRules = {}): void {
  checkSourceOptions(options, DOCUMENT_OPTIONS, { maxBytes: [], prefix: ["a string"] }, more);
  const { maxBytes = DEFAULT_MAX_BYTES, section = [] } = options;
  // A limit such as "1 MB" would compare as false with every size.
  if (typeof maxBytes !== "number" || !(maxBytes > 0)) {
    throw new DeclarationError("maxBytes must be a number above 0.");
  }
  if ([section].flat().some((key) => typeof key !== "string")) {
    throw new DeclarationError('section must be a path such as "tool.myapp", or a list of keys.');
  }
}

/** Throws unless an argument that should be a format is one. */
export function checkFormat(format: Format): void {
  if (typeof format?.parse !== "function") {
    throw new DeclarationError(
      'A format is an object with parse(text), such as toml from "setpoint/formats".',
    );
  }
}

/** Parses text, and makes whatever the format throws a `ConfigError` that is safe to print. */
export function parseDocument(
  text: string,
  format: Format,
  options: TextOptions & { readonly expand?: unknown },
  { table, warn }: Pick<LoadContext, "table" | "warn">,
): unknown {
  const { maxBytes = DEFAULT_MAX_BYTES, prefix = "" } = options;
  const names = format.variables && prefix && new VariableNames(table, prefix);
  const isForeign = (name: string): boolean =>
    !!names && !names.hasPrefix(name) && !names.find(name.replace(/_FILE$/i, ""));
  try {
    const expand = options.expand === undefined ? undefined : !!options.expand;
    const declared = declarationsIn(table, options);
    const data = format.parse(text, { warn, maxBytes, isForeign, expand, ...declared });
    return data === undefined ? {} : data;
  } catch (error) {
    if (error instanceof ConfigError) throw error;
    // Parsers tend to quote the lines around an error.
    const reason = rootOf(table).field.kind.conceal ? "" : `: ${messageOf(error)}`;
    const { line, column } = Object(error) as Partial<Problem>;
    const place = typeof line === "number" && {
      line,
      ...(typeof column === "number" && { column }),
    };
    const message = sentence(`This is not valid ${format.name ?? "in its format"}${reason}`);
    throw new ConfigError([{ code: "syntax", message, ...place }]);
  }
}

/** Finds keys in a document. The text is indexed only when the first one is asked for. */
export function lazyLocate(text: string, format: Format): Locate {
  let locate: Locate | undefined;
  return (path) => {
    try {
      locate ??= format.locate?.(text);
    } catch (error) {
      // A second try would fill the heap again.
      locate = () => {
        throw error;
      };
    }
    return locate?.(path);
  };
}

/** Says where a setting goes in a document: `host under [db] in app.toml`. */
export function documentHint(
  name: string,
  format: Format,
  options: TextOptions,
): NonNullable<Description["hint"]> {
  return (setting: Setting, table: Setting) => {
    if (format.variables) {
      const variable = variableName(options.prefix ?? "", setting, table);
      return variable && `${variable} in ${name}`;
    }
    const way = wayFrom(table, setting) ?? [];
    const keys = [
      ...sectionOf(options),
      ...way.flatMap((step) => keyPaths(step.name ?? "", step.field)[0] ?? []),
    ];
    const hasHeaders = (format.name === "TOML" || format.name === "INI") && keys.length > 1;
    const key = hasHeaders
      ? `${keys.at(-1)} under [${keys.slice(0, -1).join(".")}]`
      : keys.join(".");
    return `${key} in ${name}`;
  };
}

/** Describes a parsed document to the store, and returns the data for `load` to return. */
function presentDocument(
  data: unknown,
  locate: Locate | undefined,
  format: Format,
  options: TextOptions & { readonly name: string },
  context: LoadContext,
): unknown {
  context.describe({
    file: true,
    text: format.text,
    locate,
    hint: documentHint(options.name, format, options),
  });
  if (!format.variables || !isRecord(data)) return data;
  return readVariables(data, { ...options, prefix: options.prefix ?? "", locate }, context);
}

interface Parsed {
  readonly data: unknown;
  readonly locate: Locate;
}

/** Loads a document that is in memory. `prepare` may change what was parsed. */
export function loadDocument(
  text: string,
  format: Format,
  options: TextOptions & { readonly name: string },
  context: LoadContext,
  prepare = (parsed: Parsed, _text: string): Parsed => parsed,
): unknown {
  const { maxBytes = DEFAULT_MAX_BYTES } = options;
  // A character takes at most three bytes, so most texts need no counting.
  if (text.length > maxBytes || (text.length * 3 > maxBytes && new Blob([text]).size > maxBytes)) {
    throw tooLarge(maxBytes);
  }
  const body = text.replace(/^\ufeff/, "");
  const parsed = parseDocument(body, format, options, context);
  const { data, locate } = prepare({ data: parsed, locate: lazyLocate(body, format) }, body);
  return presentDocument(data, locate, format, options, context);
}
