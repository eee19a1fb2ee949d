import type { Definition } from "../schema/definition.js";
import type { ParsedInputs } from "../schema/parsed-inputs.js";
import { partsOf } from "../schema/parts.js";
import { secretSources } from "../schema/secret.js";
import {
  type Change,
  record,
  recordLeftOut,
  type Write,
  wholeChange,
  writtenFor,
} from "./change.js";
import { rebase } from "./rebase.js";

/** What the program has put over an entry's sources. Each write makes a new one. */
export interface Override {
  /** Counts the writes, so that a save knows which of them it has covered. */
  readonly serial: number;
  /** The entry's value, with the inputs of what is parsed in it. */
  readonly value: unknown;
  readonly inputs: ParsedInputs | undefined;
  /** The value without `change`. */
  readonly from: unknown;
  /** What is yet to be saved. */
  readonly change?: Change | undefined;
  /** What has been saved, but would not show without this, as a higher source shadows it. */
  readonly shadowed?: Change | undefined;
  /** All of `value` stays as it is until it is saved, whatever the sources do. */
  readonly pinned: boolean;
  /** The number of the `unset` that hides the writable source's value until the next save. */
  readonly unset?: number | undefined;
  /** The file and profile that `change` and `unset` were made under. */
  readonly home: string;
  /** Set by `stub`: the override that it hides. */
  readonly stub?: { under: Override | undefined };
}

/**
 * How an entry was written: by its own `set`, by or left out of a table's, in a draft, or in part.
 */
export type Manner = "set" | "inTable" | "leftOut" | "modify" | "part";

let writes = 0;

/** The number of a new write. Later writes have higher ones. */
export function nextSerial(): number {
  return ++writes;
}

/** Whether an override gives any part of its entry's value. */
export function givesValue(override: Override | undefined): boolean {
  return !!override && (override.pinned || !!override.change || !!override.shadowed);
}

/** The override that a write leaves. `write.inputs` starts with those of the new value. */
export function afterWrite(
  field: Definition,
  last: Override | undefined,
  write: Omit<Write, "earlier">,
  manner: Manner,
  home: string,
): Override {
  const earlier = last?.stub ? undefined : last;
  const from = earlier ? earlier.from : write.before;
  // Spelt out, as a spread that adds a key made each `modify` twice as slow.
  const { before, after, written, inputs } = write;
  const step = { before, after, written, inputs, earlier: earlier?.change };
  const hasParts = !!partsOf(field, write.after);
  // `set` of a single value is saved even if it is in force already, unless it is a source's secret.
  const chosen =
    manner === "set" && !hasParts && !secretSources.get(write.written as object)?.length;
  const change = chosen
    ? wholeChange(field, step, from, true)
    : (manner === "leftOut" ? recordLeftOut : record)(field, step);
  const addsToEarlier = hasParts && earlier && (earlier.change || earlier.unset);
  return {
    serial: nextSerial(),
    value: write.after,
    inputs: write.inputs[0],
    from,
    change,
    shadowed: earlier?.shadowed,
    pinned: (manner !== "modify" && manner !== "part") || !hasParts || !!last?.pinned,
    unset: earlier?.unset,
    home: addsToEarlier ? earlier.home : home,
  };
}

/** An override of a single plain value, after `set` has given it another. */
export function setAgain(last: Override, value: unknown): Override {
  return { ...last, serial: nextSerial(), value, change: { from: last.from, value, chosen: true } };
}

/** An override laid over what the sources give now. */
export function overSources(field: Definition, override: Override, sources: unknown): Override {
  const shadowed = override.shadowed && rebase(field, override.shadowed, sources);
  const from = shadowed ? shadowed.value : sources;
  const change = override.change && rebase(field, override.change, from);
  return { ...override, shadowed, from, change, value: change ? change.value : from };
}

/** What is left of an override once `saved`, which is it or an earlier one, has been saved. */
export function afterSave(
  field: Definition,
  override: Override,
  saved: Override,
  shadowed: Change | undefined,
): Override | undefined {
  const { serial, value, inputs, unset = 0, home } = override;
  if (serial <= saved.serial) {
    return shadowed && { serial, value, inputs, from: value, shadowed, pinned: false, home };
  }
  if (unset > saved.serial) return override;

  const from = valueAfter(field, saved, override);
  return {
    ...override,
    from,
    change: changeSince(field, saved, override),
    shadowed,
    unset: undefined,
  };
}

/** What the program has changed between two overrides of one entry. */
export function changeSince(
  field: Definition,
  earlier: Override,
  override: Override,
): Change | undefined {
  const { serial, change, value, inputs } = override;
  if (serial === earlier.serial) return;
  if (change && !change.parts && !change.input) return change;
  return record(field, {
    before: valueAfter(field, earlier, override),
    after: value,
    written: writtenFor(field, change),
    inputs: [inputs, earlier.inputs],
  });
}

/** The value that an earlier override gives, over the sources as a later one has them. */
function valueAfter(field: Definition, { change }: Override, { from }: Override): unknown {
  return change ? rebase(field, change, from).value : from;
}
