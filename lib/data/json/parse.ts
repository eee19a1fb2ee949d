import { hasRoom } from "../heap.js";
import { MAX_DEPTH } from "../plain.js";
import { type Dialect, scanJson } from "./scanner.js";
import { closingQuote } from "./syntax.js";
import { MOST_PER_CHARACTER, weighJson } from "./weight.js";

/** Parses with `JSON.parse` where that loses nothing, and else with the slower scanner. */
export function parseJson(text: string, dialect: Dialect): unknown {
  const keys = keysInText(text);
  // The scanner can stop when the heap is full.
  const fits = hasRoom(text.length * MOST_PER_CHARACTER, 0, false) || hasRoom(weighJson(text));
  if (keys >= 0 && fits) {
    try {
      const data: unknown = JSON.parse(text);
      if (keysInData(data) === keys) return data;
    } catch {
      // The scanner knows the dialect, and words an error without quoting the text.
    }
  }
  return scanJson(text, dialect, false).value;
}

/** Counts the keys of strict JSON, or gives -1 if it is too deep or may hold a big integer. */
function keysInText(text: string): number {
  let keys = 0;
  for (let at = 0, depth = 0, digits = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code >= 48 && code <= 57) {
      if (++digits === 16 && text[at - digits] !== ".") return -1;
      continue;
    }
    digits = 0;
    if (code === 34 /* " */) at = closingQuote(text, '"', at + 1);
    else if (code === 58 /* : */) keys++;
    else if (code === 91 /* [ */ || code === 123 /* { */) depth++;
    else if (code === 93 /* ] */ || code === 125 /* } */) depth--;
    if (at < 0 || depth > MAX_DEPTH) return -1;
  }
  return keys;
}

function keysInData(data: unknown): number {
  if (typeof data !== "object" || !data) return 0;
  const members: unknown[] = Array.isArray(data) ? data : Object.values(data);
  let keys = members === data ? 0 : members.length;
  for (const member of members) keys += keysInData(member);
  return keys;
}
