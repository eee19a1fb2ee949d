import type { Locate } from "../data/format.js";
import { closingQuote } from "../data/json/syntax.js";
import { weighJson } from "../data/json/weight.js";
import { isLimit, Meter } from "../data/meter.js";
import { isRecord } from "../data/plain.js";
import { advise, show } from "../issues/wording.js";
import { type FieldChecker, Refusal } from "./definition.js";
import { pathOf, type RawValue, reread, stepsTo } from "./raw-value.js";

/** The strings, words, braces and colons of valid JSON. A pattern for strings could overflow the stack. */
function* tokensOf(json: string): Generator<{ token: string; start: number }> {
  const pattern = /["{}:]|[\w.+-]+/g;
  for (let found = pattern.exec(json); found; found = pattern.exec(json)) {
    const start = found.index;
    if (found[0] === '"') pattern.lastIndex = closingQuote(json, '"', start + 1) + 1;
    yield { token: json.slice(start, pattern.lastIndex), start };
  }
}

/** Whether text may stand for a value of another type at this raw value. */
export function takesText(at: RawValue): at is RawValue & { raw: string } {
  return typeof at.raw === "string" && (at.readOptions.coerce || !!at.readOptions.text);
}

/**
 * Parses a value that was given as one text: JSON, or the source's own format for that. `checker`
 * is told of a key that the JSON gives twice.
 */
export function expand(at: RawValue, text: string, checker?: FieldChecker): RawValue | undefined {
  const { embedded, locate: outer } = at.readOptions;
  if (/^\s*[[{]/.test(text)) new Meter().step(weighJson(text), at.readOptions.source);
  for (const format of [undefined, embedded]) {
    let data: unknown;
    try {
      data = format ? format.parse(text) : JSON.parse(text);
    } catch (error) {
      if (isLimit(error) && !error.issues[0]?.line) throw error;
      continue;
    }
    if (checker && !format) reportRepeatedKey(at, text, checker);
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

/** JSON.parse lets the last of two equal keys win without a word. */
function reportRepeatedKey(at: RawValue, json: string, checker: FieldChecker): void {
  const open: Set<string>[] = [];
  let quoted = "";
  for (const { token } of tokensOf(json)) {
    checker.step(at);
    if (token === "{") open.push(new Set());
    else if (token === "}") open.pop();
    else if (token[0] === '"') quoted = token;
    if (token !== ":") continue;
    const key: string = JSON.parse(quoted);
    if (open.at(-1)?.has(key)) {
      // The keys of a secret map are part of the secret.
      const which = checker.context.layout?.root.field.kind.conceal
        ? "a key"
        : `the key ${show(key)}`;
      checker.report(
        "syntax",
        at,
        `${pathOf(at) || "The JSON"} gives ${which} twice.${advise(" Remove one.")}`,
      );
      return;
    }
    open.at(-1)?.add(key);
  }
}

/** JSON.parse rounds big numbers. Parsing again with every scalar in quotes gives their digits. */
function scalarsAsTyped(json: string): Locate {
  new Meter().step(weighJson(json) * 8);
  let text = "";
  let end = 0;
  for (const { token, start } of tokensOf(json)) {
    if (/^["{}:]/.test(token)) continue;
    text += `${json.slice(end, start)}"${token}"`;
    end = start + token.length;
  }
  const quoted = JSON.parse(text + json.slice(end));
  return (path) => ({ text: path.reduce((node, key) => node?.[key], quoted) });
}

/** The raw value of a table's or map's record, which may be given as text or left empty. */
export function recordAt(at: RawValue, checker: FieldChecker): RawValue | Refusal | undefined {
  if (isRecord(at.raw)) return at;
  if (at.raw === null && !at.readOptions.exact) return reread(at, {});
  if (!takesText(at)) return;
  const expanded = expand(at, at.raw, checker);
  if (isRecord(expanded?.raw)) return expanded;
  return new Refusal(
    at.readOptions.file && at.key === undefined && !at.readOptions.byName
      ? "Write keys with values, and in YAML a space after each colon."
      : 'As text, it must be JSON, such as {"key": "value"}.',
  );
}
