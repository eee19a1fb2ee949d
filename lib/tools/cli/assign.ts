import { applyEdits } from "../../data/edits.js";
import { ConfigError } from "../../issues/config-error.js";
import { type Layer, withoutWritable } from "../../load/layer.js";
import type { Loader } from "../../load/loader.js";
import { foldOwn, resolve } from "../../load/resolve.js";
import { type Traced, traceMerged } from "../../load/trace.js";
import { IN_FULL, record, type Write, wholeChange } from "../../save/change.js";
import type { Unsaved } from "../../save/plan.js";
import { Checker } from "../../schema/checker.js";
import { ABSENT, partsOf } from "../../schema/parts.js";
import { type Merged, type ReadOptions, standalone } from "../../schema/raw-value.js";
import type { SettingNode } from "../../schema/setting.js";
import { same } from "../../schema/values.js";
import { bare, variantsOf } from "../structure.js";
import type { Survey } from "./survey.js";
import type { Target } from "./target.js";

/** A path on the command line, and the text that it is to be set to. */
export interface Assignment {
  readonly target: Target;
  readonly text: string;
}

/** The change to one entry. A part is set in the value that it has without the higher sources. */
export function changeFor(
  survey: Survey,
  node: SettingNode,
  assignments: readonly Assignment[],
): Unsaved & { readonly value: unknown } {
  const { loader } = survey;
  const { field } = node;
  const layers = survey.layers.slice(0, survey.writableRank + 1);
  const whole = assignments.findLast(({ target }) => !target.rest.length);
  const parts = assignments.filter(({ target }) => target.rest.length);
  const { traced: assigned, inputs } = check(loader, node, whole, parts, layers);

  const old = Checker.lenient(loader);
  let before = resolve(node, layers, old);
  // A whole value takes the place of whatever is stored, and so can mend it.
  const unset = !!whole && !!old.findings?.list().length;
  if (unset) before = resolve(node, withoutWritable(layers, layers.at(-1) as Layer), old);
  // What is set as it was is still written, so that it no longer depends on the layers below.
  if (same(field, before, assigned.value) && !layers.at(-1)?.rawValues.has(node)) {
    before = whole ? ABSENT : withoutParts(before, parts);
  }

  const { value } = assigned;
  const write = {
    before,
    after: value,
    written: whole && !assigned.structure ? whole.text : spelt(assigned),
    inputs: [...inputs, old.inputs],
  };
  const change = partsOf(field, value) ? record(field, write) : wholeChange(field, write, before);
  return { node, change, unset, direct: true, value };
}

/** The entry's value after the assignments. Throws if they are not valid. */
function check(
  loader: Loader,
  node: SettingNode,
  whole: Assignment | undefined,
  parts: readonly Assignment[],
  layers: readonly Layer[],
): { traced: Traced; inputs: Write["inputs"] } {
  // As a variable is read, but an empty text is a value.
  const readOptions: ReadOptions = {
    text: true,
    byName: true,
    coerce: loader.options.coerce ?? true,
    allowSecrets: true,
    unknownKeys: "error",
  };
  const lenient = Checker.lenient(loader);
  const checker = Checker.lenient(loader);
  const read = (raw: unknown, lower?: Merged): Merged | undefined => {
    const field = lower ? node.field.with({ combine: "merge" }) : node.field;
    return checker.read(field, standalone(raw, node.path, readOptions), lower);
  };

  let merged = whole
    ? read(whole.text)
    : (foldOwn(node, layers, lenient) ?? lenient.readDefault(node.field, node));
  const edits = parts.map(({ target, text }) => ({ path: [...target.rest], value: text }));
  if (edits.length) merged = read(applyEdits({}, edits), merged);
  checker.findings?.throwErrors();

  // The entry's own rule. Whether what it still lacks may wait is decided with the whole.
  const strict = new Checker(loader);
  strict.finish(node.field, merged, node);
  const broken = strict.findings?.list().filter(({ code }) => code !== "missing");
  if (broken?.length) throw new ConfigError(broken);
  const traced = traceMerged(loader, node, merged);
  return { traced, inputs: [traced.inputs(), checker.inputs, lenient.inputs] };
}

/** A value less what was left to its defaults. */
function spelt({ parts, structure }: Traced): unknown {
  if (!structure) return IN_FULL;
  const given = [...parts].filter(([, part]) => part.given);
  return Object.fromEntries(given.map(([key, part]) => [key, spelt(part)]));
}

function withoutParts(value: unknown, parts: readonly Assignment[]): unknown {
  const removable = parts.filter(({ target }) => {
    const { name, outer } = target.steps.at(-1) ?? {};
    return !outer || variantsOf(bare(outer))?.tagName !== name;
  });
  return applyEdits(
    value,
    removable.map(({ target }) => ({ path: [...target.rest], value: undefined })),
  );
}
