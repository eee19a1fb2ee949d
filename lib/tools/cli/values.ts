import { equal, isRecord, mapValues, own, valueAt } from "../../data/plain.js";
import { HIDDEN, printable } from "../../issues/wording.js";
import { write } from "../../schema/values.js";
import { jsonText, toJson, withoutPasswords } from "../json.js";
import type { Target } from "./target.js";

/** The target's part of its node's value, as data by its fields' names, with its secrets. */
export function revealed({ node, rest }: Target, value: unknown): unknown {
  return valueAt(write(node.field, value, { byName: true, reveal: true }), rest);
}

/** The same data, but each secret in it is `[secret]`. */
export function concealed(target: Target, value: unknown): unknown {
  const { node, rest, secret } = target;
  const whole = revealed(target, value);
  if (!node.field.kind.conceal) return whole;
  const open = valueAt(write(node.field, value, { byName: true }), rest);
  return marked(whole, secret ? undefined : open);
}

/** `open`, which has the secrets left out, with a mark wherever `whole` has one. */
function marked(whole: unknown, open: unknown): unknown {
  if (whole == null) return whole;
  if (open == null) return HIDDEN;
  if (Array.isArray(whole)) return whole.map((item, index) => marked(item, own(open, index)));
  return isRecord(whole) ? mapValues(whole, (item, key) => marked(item, own(open, key))) : open;
}

/** Whether two values of a node agree in the target's part. */
export function agree(target: Target, a: unknown, b: unknown): boolean {
  return equal(toJson(revealed(target, a)), toJson(revealed(target, b)));
}

/** Data on one line. Text has quotes only where it would be misread without them. */
export function cell(data: unknown): string {
  if (data == null) return "(not set)";
  if (data === HIDDEN) return HIDDEN;
  const shown = withoutPasswords(data);
  const plain =
    typeof shown === "string" && /^[^\s"([{]\S*( \S+)*$/.test(shown) && printable(shown) === shown;
  return plain ? shown : jsonText(shown);
}

/** Data for a script: text exactly as it is, and all else as JSON. */
export function bareText(data: unknown, terminal: boolean): string {
  const json = toJson(data);
  if (typeof json !== "string") return jsonText(json);
  return terminal ? json.split("\n").map(printable).join("\n") : json;
}
