import { applyEdits, editsBetween } from "../../data/edits.js";
import { equal, isRecord, valueAt } from "../../data/plain.js";
import { ConfigError } from "../../issues/config-error.js";
import { printable } from "../../issues/wording.js";
import { type Layer, sectionOf } from "../../load/layer.js";
import type { Loader } from "../../load/loader.js";
import { type RawValue, reread, standalone } from "../../schema/raw-value.js";
import { change } from "./change.js";
import type { Call } from "./command.js";
import { keysOf, opened, placeText, provenanceOf } from "./origins.js";
import type { Report } from "./report.js";
import { Survey } from "./survey.js";
import { follow, type Step, type Target, unknownPath } from "./target.js";
import { cell } from "./values.js";

/** Removes keys from the writable source, also those that are not settings, such as a typo. */
export async function unset({ app, root, operands, paintNote }: Call): Promise<Report> {
  const targets = operands.map((path) => follow(root, path));
  const before = await Survey.of(app);
  const found = new Set<Target>();
  let unknown: Target | undefined;
  const { after, source, notes } = await change(before, paintNote, (trials, judge) => {
    const layer = trials.before.target;
    let { data } = layer;
    for (const target of targets) {
      const rest = dataWithout(before.loader, { ...layer, data }, target);
      if (!equal(rest, data)) found.add(target);
      else if (!target.field) unknown ??= target;
      data = rest;
    }
    if (unknown) return trials.before;
    const trial = trials.after(editsBetween(layer.data, data));
    const faults = judge(trials, trial);
    if (faults.length) throw new ConfigError(faults);
    return trial;
  });
  if (unknown) throw unknownPath(root, unknown);

  // A profile's file may have the key at its top level too, which is not the part that is edited.
  const section = sectionOf((after.layers[after.writableRank] as Layer).description).join(".");
  const place = section ? `the section ${printable(section)} of ${source}` : source;
  const out = targets.map((target) => {
    const path = printable(target.path);
    if (!found.has(target)) return `${path} is not in ${place}.\n`;
    const [now] = target.field && !target.node.isTable ? provenanceOf(after, target) : [];
    const shows = now?.value != null && ` It is now ${cell(now.value)} (${placeText(now, path)}).`;
    return `Removed ${path} from ${source}.${shows || ""}\n`;
  });
  return { out: out.join(""), notes };
}

function dataWithout(loader: Loader, layer: Layer, { steps }: Target): unknown {
  const mount = loader.mountOf(layer.source).path.split(".").filter(Boolean);
  if (mount.some((name, index) => steps[index]?.name !== name)) return layer.data;
  const path = [...sectionOf(layer.description)];
  const top = standalone(valueAt(layer.data, path), undefined, layer.readOptions);
  return applyEdits(layer.data, [{ path, value: without(top, steps.slice(mount.length)) }]);
}

/** The data at a raw value without what the steps lead to. */
function without(given: RawValue, [step, ...rest]: readonly Step[]): unknown {
  if (!step) return undefined;
  const at = opened(given, step);
  // A dotted key that names no setting, such as a typo, is still one key.
  const dotted = [step, ...rest].map(({ name }) => name).join(".");
  if (rest.length && !rest.at(-1)?.field && valueAt(at.raw, [dotted]) !== undefined) {
    return applyEdits(at.raw, [{ path: [dotted], value: undefined }]);
  }
  const keys = keysOf(step, at);
  const inner = valueAt(at.raw, keys);
  if (inner === undefined) return given.raw;
  const value = without(reread(at, inner), rest);
  if (value === inner) return given.raw;

  if (Array.isArray(at.raw)) {
    return at.raw.toSpliced(Number(step.name), 1, ...(value === undefined ? [] : [value]));
  }
  const data = applyEdits(at.raw, [{ path: keys, value }]);
  // An empty map would still hide its default.
  if (step.outer?.kind.item && isRecord(data) && !Object.keys(data).length) return undefined;
  // The key may be there under another of its names too.
  return value === undefined ? without(reread(at, data), [step, ...rest]) : data;
}
