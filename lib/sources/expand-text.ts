import { Meter } from "../data/meter.js";
import { MAX_DEPTH } from "../data/plain.js";

/** What became of one text. One with a `fault` stays as it was typed. */
export interface Expanded {
  readonly text: string;
  /** It has a reference, and not only `$$`. */
  readonly refers?: boolean;
  /** None of it is written in the document. */
  readonly external?: boolean;
  /** The name that is not set, or `""` for a `${` that starts no reference. */
  readonly fault?: string;
}

/** The value of a name, in place of a reference that is `length` characters long. */
export type LookUp = (name: string, length: number) => Expanded | undefined;

/** `$$`, a whole reference, the start of one with a fallback, any other `${`, or a closing brace. */
const TOKEN = /\$\$|\$\{(?:([\w.]+)(\}|:-))?|\}/g;

/** A text that is one reference and no more. */
export const ONE_REFERENCE = /^\$\{[\w.]+\}$/;

/** Fills in the references of one text. What a name stands for is not looked into. */
export function expandText(typed: string, lookUp: LookUp): Expanded {
  /** For each fallback that is open, whether it is passed over. */
  const open: boolean[] = [];
  const meter = new Meter();
  let text = "";
  let end = 0;
  let last: Expanded | undefined;
  let refers = false;
  for (const { 0: token, 1: name, 2: close, index } of typed.matchAll(TOKEN)) {
    meter.step();
    const skipped = open.at(-1);
    let part = "";
    if (token === "$$") part = "$";
    else if (token === "}") part = open.pop() === undefined ? token : "";
    else if (!name || open.length > MAX_DEPTH) return { text: typed, fault: "" };
    else {
      refers = true;
      last = skipped ? { text: "" } : lookUp(name, token.length);
      if (last?.fault !== undefined) return { text: typed, fault: last.fault };
      if (close === ":-") open.push(skipped || !!last?.text);
      else if (!last) return { text: typed, fault: name };
      part = last?.text ?? "";
    }
    if (!skipped) text += typed.slice(end, index) + part;
    end = index + token.length;
  }
  if (open.length) return { text: typed, fault: "" };
  const external = !!last?.external && ONE_REFERENCE.test(typed);
  return { text: text + typed.slice(end), refers, external };
}
