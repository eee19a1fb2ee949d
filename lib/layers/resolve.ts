import type { Data } from "../data/plain.js";
import type { Reader } from "../schema/reader.js";
import { type Slot, wayFrom } from "../schema/setting.js";
import type { Part } from "../schema/spot.js";
import type { MemberParts } from "../schema/table.js";
import type { Layer } from "./layer.js";

/** Checks what each layer gives for a slot, and combines it all from the lowest up. */
export function foldOwn(slot: Slot, layers: readonly Layer[], reader: Reader): Part | undefined {
  let part: Part | undefined;
  for (const layer of layers) {
    const spot = layer.spots.at(slot);
    if (spot) part = reader.read(slot.field, spot, part);
  }
  return part;
}

/** `foldOwn`, but where a table around the slot combines as a whole, the slot's share of that. */
export function fold(slot: Slot, layers: readonly Layer[], reader: Reader): Part | undefined {
  const outer = slot.combinedBy;
  if (!outer) return foldOwn(slot, layers, reader);
  return wayFrom(outer, slot)?.reduce(
    (part, step) =>
      (part?.data as MemberParts | undefined)?.[step.parent?.members?.indexOf(step) ?? 0],
    foldOwn(outer, layers, reader),
  );
}

/** The usual case, where every layer's value is fine as it is and the highest simply wins. */
function plainValue(slot: Slot, layers: readonly Layer[]): unknown {
  const { holds, field } = slot;
  if (!holds) return;
  let value: unknown;
  for (const { spots } of layers) {
    if (!spots.has(slot)) continue;
    value = spots.rawAt(slot);
    if (!holds(value)) return;
  }
  return value ?? (holds(field.options.default) ? field.options.default : undefined);
}

/** The value that the layers and the defaults give. The rules of plain tables are not run. */
export function resolve(slot: Slot, layers: readonly Layer[], reader: Reader): unknown {
  if (!slot.isTable) {
    return plainValue(slot, layers) ?? reader.finish(slot.field, fold(slot, layers, reader), slot);
  }
  const table: Data = { ...slot.blank };
  for (const member of slot.members ?? [])
    table[member.name as string] = resolve(member, layers, reader);
  return Object.freeze(table);
}
