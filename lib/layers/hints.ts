import { isRecord } from "../data/plain.js";
import { closest, didYouMean } from "../issues/suggest.js";
import { either, showKey } from "../issues/wording.js";
import { type Layout, type Slot, wayFrom } from "../schema/setting.js";
import type { Setup } from "./setup.js";
import type { Source } from "./source.js";

/** How each of the sources could give a setting. */
export function hintsFor(setup: Setup, slot: Slot, sources: readonly Source[]): string[] {
  return sources.flatMap((source) => {
    const table = setup.mountOf(source);
    const way = wayFrom(table, slot);
    const { hint, name, file } = setup.descriptions.get(source) ?? source;
    if (!way || (file && slot.options.file === false)) return [];
    if (hint) return hint.call(source, slot, table) ?? [];
    return `${way.map((step) => step.name).join(".")} in ${name}`;
  });
}

/** The sentence that says how to set a missing value, with its leading space. */
export function howToSet(setup: Setup, path: string): string {
  const { byPath, root } = setup.layout;
  let slot = byPath.get(path);
  slot ??= path
    .split(".")
    .reduce<Slot | undefined>(
      (outer, name) => outer?.members?.find((member) => member.name === name),
      root,
    );
  if (!slot) return "";
  const { secret } = slot;
  const able = setup.sources.filter((source) => !secret || source.allowSecrets);
  const ways = hintsFor(setup, slot, able);
  if (ways.length) return ` Set ${either([...new Set(ways)])}.`;
  return secret
    ? " It is a secret, so it needs a source with allowSecrets: true."
    : " Give it a default, or a source that sets it.";
}

/** The sentence for a path that leads to no entry or table, with its leading space. */
export function adviceOnPath({ byPath }: Layout, path: string): string {
  const around = [...byPath.keys()].findLast((known) => path.startsWith(`${known}.`));
  return around && !byPath.get(around)?.isTable
    ? ` Paths stop at ${around}, which is one entry.`
    : didYouMean(closest(path, byPath.keys()));
}

/** The sentence for a step of a section that `data` lacks, with its leading space. */
export function adviceOnSection(key: string, data: unknown): string {
  const near = isRecord(data) ? closest(key, Object.keys(data)) : undefined;
  return didYouMean(near && showKey(near)) || " Add it, or make the source optional.";
}
