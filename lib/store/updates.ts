import type { Layer } from "../load/layer.js";
import { fold, resolve } from "../load/resolve.js";
import type { Checker } from "../schema/checker.js";
import type { RawValue } from "../schema/raw-value.js";
import type { Cell, Override } from "./cell.js";
import type { Update } from "./commit.js";
import type { State } from "./state.js";

function startEntry(checker: Checker, cell: Cell): void {
  checker.remembered = cell.inputs;
  checker.inputs = undefined;
}

/** A new override of an entry. Its unsaved writes count as one, from the value before the first. */
export function overrideOf(
  cell: Cell,
  action: Override["action"],
  value: unknown,
  inputs: Override["inputs"],
): Override {
  const last = cell.override;
  const continues = last && !last.done && (last.action === "write" || last.action === "replace");
  const wasUnset = last && !last.done && (last.action === "remove" || last.action === "replace");
  return {
    action: action === "write" && wasUnset ? "replace" : action,
    value,
    inputs,
    from: continues ? last.from : cell.value,
    fromInputs: continues ? last.fromInputs : cell.inputs,
    done: false,
    under: action === "stub" ? last : undefined,
  };
}

/** The update that overrides an entry with what the program wrote, or else with its default. */
export function updateTo(
  cell: Cell,
  input: RawValue | undefined,
  checker: Checker,
  action: "write" | "stub",
): Update {
  const { node } = cell;
  startEntry(checker, cell);
  const value = input
    ? checker.accept(node.field, input)
    : checker.finish(node.field, undefined, node);
  const { inputs } = checker;
  return { cell, value, inputs, override: overrideOf(cell, action, value, inputs) };
}

/** The update that gives an entry this override, or, with none, the value of its sources. */
export function updateUnder(
  state: State,
  cell: Cell,
  override: Override | undefined,
  checker: Checker,
  layers?: readonly Layer[],
): Update {
  const { node } = cell;
  const shown = state.layersUnder(override, layers);
  startEntry(checker, cell);
  if (!override || override.action === "remove") {
    const value = resolve(node, shown, checker);
    return { cell, value, inputs: checker.inputs, override };
  }
  // New layers are checked even where an override hides them.
  if (layers) fold(node, shown, checker);
  return { cell, value: override.value, inputs: override.inputs, override };
}
