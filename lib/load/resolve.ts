import type { Data } from "../data/plain.js";
import type { Checker } from "../schema/checker.js";
import type { Merged } from "../schema/raw-value.js";
import { type SettingNode, wayFrom } from "../schema/setting.js";
import type { MergedMembers } from "../schema/table.js";
import { readFallback, type ValueAt } from "./fallbacks.js";
import type { Layer } from "./layer.js";

/** Checks what each layer gives for a node, and combines it all from the lowest up. */
export function foldOwn(
  node: SettingNode,
  layers: readonly Layer[],
  checker: Checker,
): Merged | undefined {
  let part: Merged | undefined;
  for (const layer of layers) {
    const rawValue = layer.rawValues.at(node);
    if (rawValue) part = checker.read(node.field, rawValue, part);
  }
  return part;
}

/**
 * `foldOwn`, but if a table around the node is combined as a whole, it takes the node from that.
 */
export function fold(
  node: SettingNode,
  layers: readonly Layer[],
  checker: Checker,
): Merged | undefined {
  const outer = node.combinedBy;
  if (!outer) return foldOwn(node, layers, checker);
  return wayFrom(outer, node)?.reduce(
    (part, step) =>
      (part?.data as MergedMembers | undefined)?.[step.parent?.members?.indexOf(step) ?? 0],
    foldOwn(outer, layers, checker),
  );
}

/** The usual case, where every layer's value is fine as it is and the highest simply wins. */
function plainValue(node: SettingNode, layers: readonly Layer[]): unknown {
  const { holds, field } = node;
  if (!holds) return;
  let value: unknown;
  for (const { rawValues, readOptions } of layers) {
    if (!rawValues.has(node)) continue;
    value = rawValues.rawAt(node);
    if (!holds(value) || readOptions.references) return;
  }
  return value ?? (holds(field.options.default) ? field.options.default : undefined);
}

/** `fold`, or else the entry's fallback. That reads `valueAt`, or by default the same layers. */
function foldOrFallback(
  node: SettingNode,
  layers: readonly Layer[],
  checker: Checker,
  valueAt: ValueAt = (other) => resolve(other, layers, checker),
): Merged | undefined {
  return fold(node, layers, checker) ?? readFallback(node, valueAt, checker);
}

/** The value that the layers and the defaults give. The rules of plain tables are not run. */
export function resolve(
  node: SettingNode,
  layers: readonly Layer[],
  checker: Checker,
  valueAt?: ValueAt,
): unknown {
  if (!node.isTable) {
    return (
      plainValue(node, layers) ??
      checker.finish(node.field, foldOrFallback(node, layers, checker, valueAt), node)
    );
  }
  const table: Data = { ...node.blank };
  for (const member of node.members ?? [])
    table[member.name as string] = resolve(member, layers, checker, valueAt);
  return Object.freeze(table);
}
