import type { Layer } from "../layers/layer.js";
import { fold, resolve } from "../layers/resolve.js";
import type { Reader } from "../schema/reader.js";
import type { Spot } from "../schema/spot.js";
import type { Cell, Override } from "./cell.js";
import type { Update } from "./commit.js";
import type { State } from "./state.js";

function startEntry(reader: Reader, cell: Cell): void {
  reader.remembered = cell.memo;
  reader.memo = undefined;
}

/** A new override of an entry. Its unsaved writes count as one, from the value before the first. */
export function overrideOf(
  cell: Cell,
  action: Override["action"],
  value: unknown,
  memo: Override["memo"],
): Override {
  const last = cell.override;
  const continues = last && !last.done && (last.action === "write" || last.action === "replace");
  const wasUnset = last && !last.done && (last.action === "remove" || last.action === "replace");
  return {
    action: action === "write" && wasUnset ? "replace" : action,
    value,
    memo,
    from: continues ? last.from : cell.value,
    fromMemo: continues ? last.fromMemo : cell.memo,
    done: false,
    under: action === "stub" ? last : undefined,
  };
}

/** The update that overrides an entry with what the program wrote, or else with its default. */
export function updateTo(
  cell: Cell,
  input: Spot | undefined,
  reader: Reader,
  action: "write" | "stub",
): Update {
  const { slot } = cell;
  startEntry(reader, cell);
  const value = input
    ? reader.accept(slot.field, input)
    : reader.finish(slot.field, undefined, slot);
  const { memo } = reader;
  return { cell, value, memo, override: overrideOf(cell, action, value, memo) };
}

/** The update that gives an entry this override, or, with none, the value of its sources. */
export function updateUnder(
  state: State,
  cell: Cell,
  override: Override | undefined,
  reader: Reader,
  layers?: readonly Layer[],
): Update {
  const { slot } = cell;
  const shown = state.layersUnder(override, layers);
  startEntry(reader, cell);
  if (!override || override.action === "remove") {
    const value = resolve(slot, shown, reader);
    return { cell, value, memo: reader.memo, override };
  }
  // New layers are checked even where an override hides them.
  if (layers) fold(slot, shown, reader);
  return { cell, value: override.value, memo: override.memo, override };
}
