import { isRecord, own } from "../../data/plain.js";
import type { Issue } from "../../issues/issue.js";
import { printable } from "../../issues/wording.js";
import type { Layer } from "../../load/layer.js";
import { type Origin, originsOf } from "../../load/origins.js";
import { spellingsIn } from "../../schema/capitals.js";
import { withNestedKeys } from "../../schema/dotted-keys.js";
import { expand, takesText } from "../../schema/embedded.js";
import { splitList } from "../../schema/fields/list.js";
import { withoutRivals } from "../../schema/keys.js";
import { placeOf, type RawValue, reread, within } from "../../schema/raw-value.js";
import { keysFor } from "../../schema/values.js";
import type { Survey } from "./survey.js";
import type { Step, Target } from "./target.js";
import { agree, concealed, revealed } from "./values.js";

/** An origin whose value is data that is safe to print. */
export interface Provenance extends Origin {
  /** Why there is no value to show. */
  readonly problem?: "missing" | "invalid";
}

/** Each layer that gives a target a value, then its default: the one in force first. */
export function provenanceOf(survey: Survey, target: Target): Provenance[] {
  const origins = target.rest.length
    ? originsInside(survey, target)
    : originsOf(survey.loader, target.node, survey.layers);
  const path = target.steps.map(({ name }) => name).join(".");
  const errors = survey.errors.filter((error) => `${error.path}.`.startsWith(`${path}.`));

  const all = origins.map(({ value, ...place }): Provenance => {
    const faults = errors.filter(({ source = "default" }) => source === place.source);
    const lacking = ({ code }: Issue): boolean => code === "missing";
    if (!faults.every(lacking)) return { value: null, ...place, problem: "invalid" };
    const data = concealed(target, value) ?? null;
    return { value: data, ...place, ...(data === null && faults.length && { problem: "missing" }) };
  });

  // An invalid value gives nothing, but it is the one that was meant to be in force.
  const rank = ({ source }: Origin): number =>
    survey.layers.findLastIndex(({ readOptions }) => readOptions.source === source);
  const meant = all.find((origin) => origin.problem && rank(origin) > rank(all[0] as Origin));
  return meant ? [meant, ...all.filter((origin) => origin !== meant)] : all;
}

/** `originsOf` for a part of an entry, such as a map's item. Each value is the whole entry's. */
function originsInside(survey: Survey, target: Target): Origin[] {
  const { node } = target;
  const given = survey.layers.flatMap((layer, index): Origin[] => {
    const rawValue = rawValueOf(target, layer);
    if (!rawValue) return [];
    const { source = "", key, line } = placeOf(rawValue);
    const value = survey.valueAt(node, survey.layers.slice(0, index + 1));
    return [{ value, source, ...(key && { key }), ...(line && { line }) }];
  });
  const fallback = { value: survey.valueAt(node, []), source: "default" };
  const all = [...given.reverse(), ...(revealed(target, fallback.value) == null ? [] : [fallback])];

  // A higher layer may have replaced the entry with one that lacks this part.
  const value = survey.valueAt(node);
  const winner = all.find((origin) => agree(target, origin.value, value));
  return [winner ?? { value, source: "default" }, ...all.filter((origin) => origin !== winner)];
}

/** Where a layer gives a target, if it does. */
export function rawValueOf({ node, steps, rest }: Target, layer: Layer): RawValue | undefined {
  let at = layer.rawValues.at(node);
  for (const step of steps.slice(steps.length - rest.length)) {
    if (!at) return;
    at = opened(at, step);
    if (step.outer?.kind.members) at = withNestedKeys(at, step.outer) ?? at;
    for (const name of keysOf(step, at)) {
      const key = spellingsIn(at, [name])(name);
      at = within(at, undefined, key, own(at.raw, key));
    }
  }
  return at?.raw === undefined ? undefined : at;
}

/** The raw value of a list or table, parsed if it was given as text. */
export function opened(at: RawValue, { outer }: Step): RawValue {
  if (!takesText(at)) return at;
  const parsed = expand(at, at.raw);
  if (parsed && (Array.isArray(parsed.raw) || isRecord(parsed.raw))) return parsed;
  return outer?.kind.shape === "list" ? reread(at, splitList(at.raw)) : at;
}

/** The keys that a step takes in some data, as they are spelt there. */
export function keysOf({ name, outer, field }: Step, { raw, readOptions }: RawValue): string[] {
  const { byName } = readOptions;
  const members = outer?.kind.members;
  if (!field || !members) return [name];
  return keysFor(name, field, { byName }, byName ? raw : withoutRivals(raw, members, name));
}

/** Such as `app.toml:7`, `env APP_PORT` or `default`. */
export function placeText({ source, key, line }: Omit<Origin, "value">, path: string): string {
  return printable(line ? `${source}:${line}` : key && key !== path ? `${source} ${key}` : source);
}
