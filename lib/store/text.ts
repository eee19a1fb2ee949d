import { stringify } from "../data/plain.js";
import { ConfigError } from "../issues/config-error.js";
import { HIDDEN } from "../issues/wording.js";
import { Checker } from "../schema/checker.js";
import { expand } from "../schema/embedded.js";
import { innermost, parserOf } from "../schema/parts.js";
import { CODE, type ReadOptions, standalone } from "../schema/raw-value.js";
import { same, write } from "../schema/values.js";
import { checkPart, setPart, wholeAround } from "./part-writes.js";
import { descend, pathTo, pick, type Target } from "./steps.js";

/** As a variable is read, but by the program, which may set any field. */
const TEXT: ReadOptions = { ...CODE, text: true, coerce: true, input: false, exact: false };

/** Sets an entry or part to what some text reads as. */
export function setText(target: Target, text: string): void {
  if (typeof text !== "string") throw new TypeError("setText takes a string. Use set for a value.");
  const shown = toText(target);
  if (text.includes(HIDDEN) && wholeAround(target).field.kind.conceal) {
    if (text === HIDDEN) return;
    refuse(target, `the text has ${HIDDEN} in it, which only stands for a secret. Give all of it`);
  }
  // A form sends back what it showed, and not every value has a text of its own.
  if (text === shown && !(text && readsBack(target, text))) return;
  setPart(target, inputOf(target, text), false, TEXT);
}

/** The text that `setText` reads as the present value. */
export function toText(target: Target): string {
  target.state.catchUp();
  const { field, value, rest } = wholeAround(target);
  if (pick(value, rest) === undefined) return "";
  if (field.kind.conceal) return HIDDEN;

  const data = dataOf(target);
  if (typeof data !== "object") return `${data}`;
  const items = Array.isArray(data) && !isUntyped(target) && data.join(", ");
  return items && readsBack(target, items) ? items : stringify(data);
}

/** The present value as plain data. */
function dataOf(target: Target): unknown {
  const { field, value, rest } = wholeAround(target);
  if (rest.length) return pick(value, rest);
  const knownInputs = target.cell.leaves().map(({ inputs }) => inputs);
  return write(field, value, { byName: true, text: true, knownInputs });
}

/** Whether no field says how a target's text is read, as in `t.unknown` or inside a `t.custom`. */
function isUntyped(target: Target): boolean {
  const { field, readAs } = wholeAround(target);
  return !!readAs || (field.kind.shape === "any" && !field.kind.alternatives);
}

/** What input makes of the value around a target, or nothing if it is refused. */
function tryInput(target: Target, input: unknown): { readonly value: unknown } | undefined {
  const checker = Checker.lenient(target.state.loader);
  const read = checkPart(target, input, checker, TEXT);
  return checker.findings ? undefined : read;
}

function readsBack(target: Target, text: string): boolean {
  const { cell, steps } = target;
  const { field, value } = descend(cell.node.field, cell.read(), steps);
  const read = tryInput(target, inputOf(target, text));
  return !!read && same(field, value, read.value);
}

function inputOf(target: Target, text: string): unknown {
  const { field, value, rest } = wholeAround(target);
  const { optional, shape, conceal } = field.kind;
  // Blank text clears an optional, unless it is a value there.
  if (optional && shape !== "string" && !rest.length && !text.trim()) return undefined;
  if (!isUntyped(target) || conceal) return text;

  // Text stays text, and other data is shown as JSON, so it is read as JSON.
  const present = pick(value, rest) === undefined ? undefined : dataOf(target);
  if (typeof present === "string") return text;
  if (present === undefined && tryInput(target, text)) return text;
  const json = expand(standalone(text, undefined, TEXT), text);
  const { dataAt, keptAsGiven } = (parserOf(field, value) ?? innermost(field)).kind;
  const data = json && dataAt ? dataAt(json, Checker.lenient(target.state.loader)) : text;
  if (!json && typeof present === "object" && /^\s*[[{]/.test(text)) {
    refuse(target, "this is not valid JSON");
  }
  // Nothing else checks a custom value that the program writes.
  const isUnchecked = rest.length && present != null && keptAsGiven;
  if (isUnchecked && typeof data !== typeof present) {
    refuse(target, `expected JSON of the type ${typeof present}`);
  }
  return data;
}

function refuse(target: Target, problem: string): never {
  const path = pathTo(target);
  throw new ConfigError([{ code: "invalid", path, message: `${path}: ${problem}.` }]);
}
