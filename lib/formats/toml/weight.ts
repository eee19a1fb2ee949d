import { hasRoom } from "../../data/heap.js";
import { closingQuote } from "../../data/json/syntax.js";
import { Meter } from "../../data/meter.js";
import { lineEnd } from "../text.js";

/** The bytes of heap that smol-toml takes for what each sign starts. */
const TABLE = 220;
const LIST = 200;
const KEY = 180;
const ITEM = 32;
const DATE = 200;
const ESCAPE = 64;
/** Its errors split the whole text into lines. */
const LINE = 24;
/** V8 keeps a slot for every number below a key such as `1000`, up to about this one. */
const SLOT = 12;
const MOST_SLOTS = 5000;

const SIGN = /\d{4}-\d\d-|\d\d:|\b\d{1,4}(?=["']?[ \t]*[=.\]])|["'#[\]{}.=,\n]/g;

/** Refuses a text for whose data the heap has no room, as smol-toml cannot be stopped halfway. */
export function checkRoomFor(text: string): void {
  if (text.length > 20_000 && !hasRoom(text.length * 2500, 0, false)) new Meter().step(weigh(text));
}

function weigh(text: string): number {
  let bytes = text.length * 2;
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) bytes += LINE;
  // The brackets of values that are open. In a list, and after `=`, a dot or number is no key.
  const open: string[] = [];
  let inKey = true;
  let slots = 0;
  const numbered = (key: number): void => {
    if (!inKey || !(key > slots && key < Math.min(slots * 1.5 + 1040, MOST_SLOTS))) return;
    bytes += (key - slots) * SLOT;
    slots = key;
  };
  SIGN.lastIndex = 0;
  for (let found = SIGN.exec(text); found && open.length < 1000; found = SIGN.exec(text)) {
    const { 0: sign, index } = found;
    if (sign === '"' || sign === "'") {
      const quote = text.startsWith(sign.repeat(3), index) ? sign.repeat(3) : sign;
      const from = index + quote.length;
      let close = sign === "'" ? text.indexOf(quote, from) : closingQuote(text, quote, from);
      if (close < 0) close = text.length;
      for (let at = from; at < close; at++) if (text[at] === "\\") bytes += ESCAPE;
      if (close - from < 5) numbered(Number(text.slice(from, close)));
      while (quote !== sign && text[close + 3] === sign) close++;
      SIGN.lastIndex = close + quote.length;
    } else if (sign === "#") SIGN.lastIndex = lineEnd(text, index);
    else if (sign === "\n") inKey ||= !open.length;
    else if (sign === "=") [bytes, inKey] = [bytes + KEY, false];
    else if (sign === ",") [bytes, inKey] = [bytes + ITEM, open.at(-1) === "{"];
    else if (sign === "]" || sign === "}") open.pop();
    else if (sign === "{" || (inKey && (sign === "[" || sign === "."))) {
      if (sign === "{") open.push(sign);
      [bytes, inKey, slots] = [bytes + TABLE, true, 0];
    } else if (sign === "[") {
      open.push(sign);
      bytes += LIST;
    } else if (/[-:]/.test(sign)) bytes += DATE;
    else numbered(Number(sign));
  }
  return bytes;
}
