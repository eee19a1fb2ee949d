import type { ValueAt } from "../load/fallbacks.js";
import { type Layer, withoutWritable, writableIn } from "../load/layer.js";
import { fold, resolve } from "../load/resolve.js";
import {
  afterWrite,
  givesValue,
  type Manner,
  nextSerial,
  type Override,
  overSources,
} from "../save/override.js";
import { unsetParts, withUnsetFrom } from "../save/parts.js";
import { Checker } from "../schema/checker.js";
import type { ParsedInputs } from "../schema/parsed-inputs.js";
import { DRAFT, type RawValue, stepsTo, written } from "../schema/raw-value.js";
import { reuse, same } from "../schema/values.js";
import type { Cell } from "./cell.js";
import type { Update } from "./commit.js";
import type { State } from "./state.js";

/** What is known of a value that has been checked once already, as a part or in a fork. */
export interface Spelt {
  readonly inputs: ParsedInputs | undefined;
  /** As the program wrote it. */
  readonly spelling: unknown;
}

/** Checks what the program wrote to an entry. With nothing written, that is its default. */
function check(
  cell: Cell,
  input: RawValue | undefined,
  checker: Checker,
  spelt?: Spelt,
): Omit<Update, "override"> {
  const { node } = cell;
  const { field } = node;
  checker.remembered = spelt ? [spelt.inputs, cell.inputs] : [cell.inputs];
  checker.inputs = undefined;
  // Parsed values are checked again, since that is what notes their inputs.
  const known = !cell.inputs && typeof cell.value === "object";
  checker.present = known
    ? { field, value: cell.value, depth: stepsTo(node, "name").length }
    : undefined;
  const value = input ? checker.accept(field, input) : checker.finish(field, undefined, node);
  checker.present = undefined;
  return { cell, value, inputs: checker.inputs };
}

/** The update for a write to an entry, or nothing if it is refused or has nothing to do. */
export function updateTo(
  state: State,
  cell: Cell,
  input: RawValue | undefined,
  checker: Checker,
  manner: Manner,
  spelt?: Spelt,
  start: Omit<Update, "cell"> = cell,
): Update | undefined {
  const { field, path, fallsBackOn } = cell.node;
  if (fallsBackOn && !input) return unsetting(state, cell, checker);
  const { value, inputs } = check(cell, input, checker, spelt);
  if (checker.findings?.spoils(path)) return { cell, value, inputs, override: undefined };
  // Only what a draft changed is an override, and a default that is in force needs none.
  const reused = reuse(field, start.value, value);
  // Nor does a fallback that came along in a copy of its table, so that it goes on following.
  const isChosen = input && (manner === "inTable" ? !fallsBackOn : manner !== "modify");
  if (!isChosen && reused === start.value) return start === cell ? undefined : { ...start, cell };
  const write = {
    before: start.value,
    after: value,
    written: spelt ? spelt.spelling : input?.raw,
    inputs: [inputs, start.inputs],
  };
  const override = afterWrite(field, start.override, write, input ? manner : "leftOut", state.home);
  return { cell, value: reused, inputs, override, reused: start === cell };
}

/** The update that drops an entry's override, and hides what the writable source has for it. */
export function unsetting(state: State, cell: Cell, checker: Checker): Update {
  const serial = nextSerial();
  const blank = { value: undefined, inputs: undefined, from: undefined, pinned: false };
  const override = (state.writable || state.parent) && {
    ...blank,
    serial,
    unset: serial,
    home: state.home,
  };
  return updateUnder(state, cell, override, checker);
}

/** The update that lays a stub over an entry. */
export function stubbedWith(state: State, cell: Cell, input: RawValue, checker: Checker): Update {
  const { value, inputs } = check(cell, input, checker);
  const stub = { under: cell.override };
  const override = {
    serial: nextSerial(),
    value,
    inputs,
    from: value,
    pinned: true,
    home: state.home,
    stub,
  };
  return { cell, value, inputs, override };
}

/**
 * The update that lays an override, or none, over an entry's sources. `layers` are new ones. An entry
 * with a fallback waits for `valueAt`, which only `followFallbacks` has, once all else is known.
 */
export function updateUnder(
  state: State,
  cell: Cell,
  override: Override | undefined,
  checker: Checker,
  layers?: readonly Layer[],
  valueAt?: ValueAt,
): Update {
  const { node } = cell;
  if (node.fallsBackOn && !valueAt && !override?.pinned) {
    return { cell, value: cell.value, inputs: cell.inputs, override };
  }
  const shown = state.layersUnder(override, layers);
  checker.remembered = [cell.inputs];
  checker.inputs = undefined;
  if (!override || !givesValue(override)) {
    const value = state.valueUnder(node, override, shown, checker, valueAt);
    const { inputs } = checker;
    return {
      cell,
      value,
      inputs,
      override: override && { ...override, value, inputs, from: value },
    };
  }

  // New layers are checked even where an override hides them.
  if (layers) fold(node, shown, checker);
  // What the override changes need not be valid, or be there, in the sources alone.
  const sources = Checker.lenient(state.loader);
  sources.remembered = [override.inputs];
  const rebased = (): Override => {
    const given = state.valueUnder(node, override, shown, sources, valueAt);
    const writable = writableIn(shown);
    let { change } = override;
    if (!change || !unsetParts(change).length) return overSources(node.field, override, given);
    const others = writable ? withoutWritable(shown, writable) : shown;
    change = withUnsetFrom(node.field, change, resolve(node, others, sources, valueAt));
    return overSources(node.field, { ...override, change }, given);
  };
  if (override.pinned) {
    const value = override === cell.override ? cell.value : override.value;
    // A write that goes back to what the sources give is no change, so a single value keeps up with them.
    const follows = layers && !override.stub && typeof value !== "object";
    const kept = follows ? { ...rebased(), value } : override;
    return { cell, value, inputs: override.inputs, override: kept };
  }

  const next = rebased();
  if (same(node.field, override.value, next.value) || checker.findings?.spoils(node.path)) {
    return { cell, value: next.value, inputs: override.inputs, override: next };
  }
  checker.remembered = [override.inputs, sources.inputs];
  checker.inputs = undefined;
  const value = checker.accept(node.field, written(node, next.value, DRAFT));
  const { inputs } = checker;
  return { cell, value, inputs, override: { ...next, value, inputs } };
}
