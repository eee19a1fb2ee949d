import { applyEdits, editsBetween } from "../../data/edits.js";
import { matchItems } from "../../data/match-items.js";
import { type Data, equal, isRecord, mapValues, own, stringify } from "../../data/plain.js";
import { isDate } from "../../issues/realms.js";
import type { FieldChecker } from "../definition.js";
import { allowMapAndSet } from "../drafts.js";
import type { ParsedInputs } from "../parsed-inputs.js";
import { revealed, Secret } from "../secret.js";

/**
 * Deep equality for values of the app's own types. An instance may differ in private state that
 * cannot be seen, so it equals only itself, unless both were parsed from the same input.
 */
export function alike(
  a: unknown,
  b: unknown,
  sameInput = false,
  seen = new Set<unknown>(),
): boolean {
  if (Object.is(a, b) || (sameInput && typeof a === "function" && typeof b === "function"))
    return true;
  if (typeof a !== "object" || typeof b !== "object" || !a || !b) return false;
  if (Object.getPrototypeOf(a) !== Object.getPrototypeOf(b)) return false;
  if (a instanceof Secret) return alike(a.reveal(), revealed(b), sameInput, seen);
  if (isDate(a)) return equal(a, b);
  if (a instanceof URL || a instanceof RegExp) return String(a) === String(b);
  if (seen.has(a)) return sameInput;

  const listed = a instanceof Map || a instanceof Set || ArrayBuffer.isView(a);
  if (!listed && !sameInput && !Array.isArray(a) && !isRecord(a)) return false;
  const [left, right] = [a, b].map((value) =>
    listed && Symbol.iterator in value ? [...(value as Iterable<unknown>)] : value,
  ) as [Data, Data];
  const keys = Object.keys(left);
  seen.add(a);
  const result =
    keys.length === Object.keys(right).length &&
    keys.every((key) => Object.hasOwn(right, key) && alike(left[key], right[key], sameInput, seen));
  seen.delete(a);
  return result;
}

/** `reuse` for data that no field describes. */
export function reuseData(previous: unknown, next: unknown): unknown {
  if (alike(previous, next)) return previous;
  if (Array.isArray(previous) && Array.isArray(next)) {
    return Object.freeze(next.map((item, index) => reuseData(previous[index], item)));
  }
  if (!isRecord(previous) || !isRecord(next)) return next;
  return Object.freeze(mapValues(next, (value, key) => reuseData(own(previous, key), value)));
}

/** `after`, but where a part is as it was in `before`, the part of `input` that gave it. */
function carryOver(input: unknown, before: unknown, after: unknown): unknown {
  if (alike(before, after)) return input;
  if (Array.isArray(input) && Array.isArray(before) && Array.isArray(after)) {
    const places = matchItems(before, after, { same: alike, edited: "guess" });
    return places.map((place, index) => carryOver(input[place], before[place], after[index]));
  }
  if (!isRecord(input) || !isRecord(before) || !isRecord(after)) return after;
  const edits = Object.keys({ ...before, ...after }).map((key) => ({
    path: [key],
    value: carryOver(own(input, key), own(before, key), own(after, key)),
  }));
  return applyEdits(input, edits);
}

/** Data with its secrets revealed: as JSON, any two would look alike. */
function withSecrets(data: unknown): unknown {
  const value = revealed(data);
  if (Array.isArray(value)) return value.map(withSecrets);
  return isRecord(value) ? mapValues(value, withSecrets) : value;
}

interface Pairs {
  /** The input that each output came from. */
  readonly byOutput: Map<unknown, unknown>;
  /** The output of each input, by its JSON. */
  readonly outputs: Map<string, unknown>;
}

/** Keeps track, for one field, of which input gave which output. */
export class Parses {
  constructor() {
    allowMapAndSet();
  }

  /** Records a parse. If it only repeats the present value, that is returned, to wake nobody. */
  record(checker: FieldChecker, input: unknown, parsed: unknown): unknown {
    const id = stringify(withSecrets(input));
    const present = checker.remembered
      .map((inputs) => this.#pairsIn(inputs)?.outputs.get(id))
      .find((known) => known !== undefined);
    const output = alike(present, parsed, true) ? present : parsed;

    const pairs = this.#pairsIn(checker.inputs) ?? { byOutput: new Map(), outputs: new Map() };
    checker.inputs = (checker.inputs ?? new Map()).set(this, pairs);
    pairs.byOutput.set(output, input);
    pairs.outputs.set(id, output);
    return output;
  }

  /** The input that gave an output. It is wrapped, since it may itself be `undefined`. */
  inputOf(
    output: unknown,
    knownInputs: readonly (ParsedInputs | undefined)[] = [],
  ): { input: unknown } | undefined {
    const known = knownInputs.flatMap((inputs) => this.#pairsIn(inputs)?.byOutput ?? []);
    const exact = known.find((byOutput) => byOutput.has(output));
    if (exact) return { input: exact.get(output) };
    const pair = known.flatMap((byOutput) => [...byOutput]).find(([other]) => alike(other, output));
    return pair && { input: pair[1] };
  }

  /** The input of the nearest known output, with the changes that turn that one into `output`. */
  rebase(output: unknown, knownInputs: readonly (ParsedInputs | undefined)[]): unknown {
    const [nearest] = knownInputs
      .flatMap((inputs) => [...(this.#pairsIn(inputs)?.byOutput ?? [])])
      .map(([known, input]) => ({ known, input, distance: editsBetween(known, output).length }))
      .sort((a, b) => a.distance - b.distance);
    return carryOver(nearest?.input, nearest?.known, output);
  }

  #pairsIn(inputs: ParsedInputs | undefined): Pairs | undefined {
    return inputs?.get(this) as Pairs | undefined;
  }
}
