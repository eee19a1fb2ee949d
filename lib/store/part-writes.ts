import { type Layer, withoutWritable } from "../load/layer.js";
import { tracedAt } from "../load/part-origins.js";
import { type Traced, trace } from "../load/trace.js";
import { IN_FULL } from "../save/change.js";
import type { Override } from "../save/override.js";
import { locate, withUnset } from "../save/parts.js";
import type { Checker } from "../schema/checker.js";
import type { FieldValue } from "../schema/definition.js";
import { ABSENT, madeAlike, parserOf, partAt, partsOf } from "../schema/parts.js";
import {
  CODE,
  DRAFT,
  type RawValue,
  type ReadOptions,
  within,
  written,
} from "../schema/raw-value.js";
import { write } from "../schema/values.js";
import type { Cell } from "./cell.js";
import type { Update } from "./commit.js";
import { runRecipe } from "./modify.js";
import { descend, pick, replaced, type Steps, type Target } from "./steps.js";
import { transact } from "./transaction.js";
import { type Spelt, updateTo, updateUnder } from "./updates.js";

// A write to a part is a change to its entry that leaves all the other parts as they are.

/**
 * The whole that a write to a target changes, as far in as its field is known, and the `rest` of the
 * way. Inside a `t.schema` that is its input, as its output must not be transformed a second time.
 */
export function wholeAround({ cell, steps }: Target): FieldValue & {
  readonly rest: Steps;
  /** How the whole is to be read, if it is a parsed one. */
  readonly readAs?: ReadOptions;
} {
  const found = descend(cell.node.field, cell.read(), steps);
  const { field, value, rest } = found;
  const parser = rest.length ? parserOf(field, value) : undefined;
  if (!parser) return found;
  if (parser.kind.keptAsGiven || value === undefined) return { ...found, readAs: CODE };
  const input = write(parser, value, { knownInputs: [cell.inputs] });
  // A schema's own default has no input that is known, and a transform may make keys of its own.
  return input === value || pick(input, rest) === undefined
    ? { ...found, readAs: DRAFT }
    : { field, value: input, rest, readAs: CODE };
}

/** Checks input for a target, as far in as its field is known. Gives the value, and the steps to it. */
export function checkPart(
  target: Target,
  input: unknown,
  checker: Checker,
  readOptions = CODE,
): { value: unknown; raw: unknown; steps: Steps } {
  const { cell, steps } = target;
  const { field, value, rest, readAs = readOptions } = wholeAround(target);
  const known = steps.slice(0, steps.length - rest.length);
  const raw = replaced(value, rest, input === undefined && rest.length ? ABSENT : input);
  checker.remembered = [cell.inputs];
  checker.inputs = undefined;
  const at = written(placeAt(cell, known), raw, readAs);
  return { value: raw === undefined ? raw : checker.accept(field, at), raw, steps: known };
}

/** Sets a part. With the read options of text, it may be a whole entry or table too. */
export function setPart(target: Target, input: unknown, silent: boolean, readOptions = CODE): void {
  const { state, cell } = target;
  transact(state, silent, (updates, checker) => {
    const around = descend(cell.node.field, cell.read(), target.steps);
    if (around.rest.length) {
      // To clear a part must not make the table or list around it.
      const isAbsent = pick(around.value, around.rest) === undefined;
      if (input === undefined ? isAbsent : reportGap(target, checker)) return;
    }
    const { value, raw, steps } = checkPart(target, input, checker, readOptions);
    if (checker.findings?.list().length) return;
    const { inputs } = checker;
    const spelling = readOptions.text && typeof value === "object" ? IN_FULL : raw;
    if (steps.length || !readOptions.text) {
      updates.push(withPart({ state, cell, steps }, value, checker, { inputs, spelling }));
      return;
    }
    const stage = (member: Cell, next: unknown): void => {
      for (const inner of member.members ?? []) stage(inner, pick(next, [`${inner.node.name}`]));
      if (member.members) return;
      const at = written(member.node, next, DRAFT);
      const manner = member === cell ? "set" : "inTable";
      const update = updateTo(state, member, at, checker, manner, { inputs, spelling });
      if (update) updates.push(update);
    };
    stage(cell, value);
  });
}

/** Commits what a recipe changes in a draft of a part. */
export function modifyPart(
  target: Target,
  recipe: (draft: never) => unknown,
  silent: boolean,
): void {
  const { state, cell, steps } = target;
  transact(state, silent, (updates, checker) => {
    const present = pick(cell.value, steps);
    const next = runRecipe(cell, present, recipe);
    if (next !== present) updates.push(withPart(target, next, checker));
  });
}

/** Gives a part the value that it would have without the entry's unsaved change. */
export function revertPart(target: Target): void {
  const { state, cell, steps } = target;
  transact(state, false, (updates, checker) => {
    const { override } = cell;
    const { change, keys } = locate(override?.change, steps.map(String));
    if (!override || !change) return;
    const update = withPart(target, partBefore(target, override.from, keys), checker);
    const left = update.override;
    const isIdle = left && !(left.change || left.shadowed || left.unset || left.pinned);
    updates.push(isIdle ? updateUnder(state, cell, undefined, checker) : update);
  });
}

/** Gives a part the value of the other sources, and has the next save remove its key. */
export function unsetPart(target: Target): void {
  const { state, cell, steps } = target;
  transact(state, false, (updates, checker) => {
    const { loader, layers, writable } = state;
    const { keys } = locate(cell.override?.change, steps.map(String));
    const traceIn = (some: readonly Layer[]): Traced => trace(loader, cell.node, some);
    const giversIn = (whole: Traced): readonly RawValue[] => tracedAt(whole, keys)?.givers ?? [];
    const stored = traceIn(layers.slice(0, layers.indexOf(writable as Layer) + 1));
    const isStored = giversIn(stored).some(
      ({ readOptions }) => readOptions.owner === writable?.source,
    );
    const rest = traceIn(isStored ? withoutWritable(layers, writable as Layer) : layers);
    // An index does not name the same item in another source.
    const isInList = steps.some((key) => typeof key === "number");
    const shows = !isStored || (!isInList && giversIn(rest).length > 0);
    const update = withPart(target, shows ? partBefore(target, rest.value, keys) : ABSENT, checker);
    const { override, value } = update;
    const key = steps.at(-1) as string | number;
    const around = descend(cell.node.field, value, steps.slice(0, -1));
    const stays =
      typeof key === "string" && partAt(partsOf(around.field, around.value), key) !== ABSENT;
    // What is left of a change here would be saved as the program's, though a source gave it.
    const isChanged = locate(override?.change, steps.map(String)).change;
    const marks = (isStored || isChanged) && stays && override;
    updates.push(marks ? { ...update, override: unsettingPart(cell, override, steps) } : update);
  });
}

/** An override whose save also removes the key of a part. */
export function unsettingPart({ node }: Cell, override: Override, steps: Steps): Override {
  const { from, value, change = { from, value } } = override;
  return { ...override, change: withUnset(node.field, change, steps.map(String)) };
}

/** The same part in another value of its entry, where `keys` lead to it, or `ABSENT`. */
function partBefore({ cell, steps }: Target, whole: unknown, keys: readonly string[]): unknown {
  const [then, now] = [
    descend(cell.node.field, whole, keys.slice(0, -1)),
    descend(cell.node.field, cell.value, steps.slice(0, -1)),
  ].map(({ field, value, rest }) => (rest.length ? undefined : partsOf(field, value)));
  if (!now) return pick(whole, keys) ?? ABSENT;
  // What another variant has under the same name is not this part.
  return madeAlike(then, now) ? partAt(then, keys.at(-1) as string) : ABSENT;
}

/** Where a part is, for an issue. */
export function placeAt({ node }: Cell, steps: Steps): RawValue {
  return steps.reduce<RawValue>((outer, key) => within(outer, `${key}`), node);
}

/** Whether a part cannot be `undefined`, so that writing that takes it out of its list or data. */
function isTakenOut({ node, value }: Cell, steps: Steps): boolean {
  const { field, rest } = descend(node.field, value, steps);
  if (rest.length) return true;
  return typeof steps.at(-1) === "number" ? !field.kind.optional : field.kind.name === "any";
}

/** Reports an index on the way to a target that would leave a gap in its list. */
function reportGap({ cell, steps }: Target, checker: Checker): boolean {
  return steps.some((key, depth) => {
    const { length = 0 } = (pick(cell.value, steps.slice(0, depth)) ?? []) as unknown[];
    if (typeof key !== "number" || key <= length) return false;
    const problem = `the list has ${length} items, so the next index is ${length}`;
    checker.reportInvalid(placeAt(cell, steps.slice(0, depth + 1)), problem);
    return true;
  });
}

function withPart(
  target: Target,
  given: unknown,
  checker: Checker,
  { inputs, spelling }: Spelt = { inputs: undefined, spelling: given },
): Update {
  const { state, cell, steps } = target;
  const { override } = cell;
  const value = given === undefined && steps.length && isTakenOut(cell, steps) ? ABSENT : given;
  const unchanged = { cell, value: cell.value, inputs: cell.inputs, override };
  if (value === ABSENT && pick(cell.value, steps.slice(0, -1)) === undefined) return unchanged;
  if (value !== ABSENT && reportGap(target, checker)) return unchanged;
  const at = written(cell.node, replaced(cell.value, steps, value), DRAFT);
  const spelt = {
    inputs,
    spelling: replaced(cell.value, steps, value === ABSENT ? value : spelling),
  };
  return updateTo(state, cell, at, checker, "part", spelt) ?? unchanged;
}
