import type { Locate } from "../data/format.js";
import { isRecord } from "../data/plain.js";
import { Refusal } from "./definition.js";
import { reread, type Spot, stepsTo } from "./spot.js";

const STRING_OR_SCALAR = /("[^"\\]*(?:\\.[^"\\]*)*")|[\w.+-]+/g;

/** Whether text may stand for a value of another type at this spot. */
export function takesText(at: Spot): at is Spot & { raw: string } {
  return typeof at.raw === "string" && (at.dialect.coerce || !!at.dialect.text);
}

/** Parses a value that was given as one text: JSON, or the source's own format for that. */
export function expand(at: Spot, text: string): Spot | undefined {
  const { embedded, locate: outer } = at.dialect;
  for (const format of [undefined, embedded]) {
    let data: unknown;
    try {
      data = format ? format.parse(text) : JSON.parse(text);
    } catch {
      continue;
    }
    const keys = stepsTo(at, "key");
    let inner: Locate | undefined;
    const locate: Locate = (path) => {
      inner ??= format ? format.locate?.(text) : scalarsAsTyped(text);
      const typed = inner?.(path.slice(keys.length))?.text;
      return { ...outer?.(keys), text: typed };
    };
    return reread(at, data, { text: format?.text, locate });
  }
  return undefined;
}

/** JSON.parse rounds big numbers. Parsing again with every scalar in quotes gives their digits. */
function scalarsAsTyped(json: string): Locate {
  const quoted = JSON.parse(json.replace(STRING_OR_SCALAR, (all, text) => text ?? `"${all}"`));
  return (path) => ({ text: path.reduce((node, key) => node?.[key], quoted) });
}

/** The spot of a table's or map's record, which may be given as text or left empty. */
export function recordAt(at: Spot): Spot | Refusal | undefined {
  if (isRecord(at.raw)) return at;
  if (at.raw === null && !at.dialect.exact) return reread(at, {});
  if (!takesText(at)) return;
  const expanded = expand(at, at.raw);
  if (isRecord(expanded?.raw)) return expanded;
  return new Refusal(
    at.dialect.file && at.key === undefined && !at.dialect.byName
      ? "Write keys with values, and in YAML a space after each colon."
      : 'As text, it must be JSON, such as {"key": "value"}.',
  );
}
