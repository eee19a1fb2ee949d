import { stringify } from "../data/plain.js";
import { HIDDEN } from "../issues/wording.js";
import { Checker } from "../schema/checker.js";
import { CODE, type ReadOptions } from "../schema/raw-value.js";
import { same, write } from "../schema/values.js";
import { checkPart, setPart } from "./part-writes.js";
import { descend, pick, type Target } from "./steps.js";

/** As a variable is read, but by the program, which may set any field. */
const TEXT: ReadOptions = { ...CODE, text: true, coerce: true, input: false, exact: false };

/** Sets an entry or part to what some text reads as. */
export function setText(target: Target, text: string): void {
  if (typeof text !== "string") throw new TypeError("setText takes a string. Use set for a value.");
  // The text of a secret, or of a string that is not set, is not its value.
  if (text === toText(target) && (text === HIDDEN || !text)) return;
  setPart(target, inputOf(target, text), false, TEXT);
}

/** The text that `setText` reads as the present value. */
export function toText(target: Target): string {
  const { state, cell, steps } = target;
  state.catchUp();
  const { field, value, rest } = descend(cell.node.field, cell.read(), steps);
  if (pick(value, rest) === undefined) return "";
  if (field.kind.conceal) return HIDDEN;

  const knownInputs = cell.leaves().map(({ inputs }) => inputs);
  const data = rest.length ? pick(value, rest) : write(field, value, { byName: true, knownInputs });
  if (typeof data !== "object" && field.kind.shape !== "any") return `${data}`;
  const readsBack = (text: string): boolean => {
    const checker = Checker.lenient(state.loader);
    const read = checkPart(target, inputOf(target, text), checker, TEXT);
    return !checker.findings && same(field, value, read.value);
  };
  const plain = Array.isArray(data) ? data.join(", ") : typeof data === "object" ? "" : `${data}`;
  return plain && readsBack(plain) ? plain : stringify(data);
}

/** Blank text clears an optional, unless it is a value there. */
function inputOf({ cell, steps }: Target, text: string): string | undefined {
  const { field, rest } = descend(cell.node.field, cell.read(), steps);
  const { optional, shape } = field.kind;
  return optional && shape !== "string" && !rest.length && !text.trim() ? undefined : text;
}
