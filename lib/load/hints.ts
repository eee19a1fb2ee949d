import { isRecord } from "../data/plain.js";
import { closest, didYouMean } from "../issues/suggest.js";
import { either, showKey } from "../issues/wording.js";
import { type Layout, type SettingNode, wayFrom } from "../schema/setting.js";
import type { Description, Source } from "./source.js";

/** What a hint needs to know of the loader. */
interface KnownSources {
  readonly layout: Layout;
  readonly sources: readonly Source[];
  readonly descriptions: ReadonlyMap<Source, Description>;
  mountOf(source: Source): SettingNode;
}

/** How each of the sources could give a setting. */
export function hintsFor(
  loader: KnownSources,
  node: SettingNode,
  sources: readonly Source[],
): string[] {
  return sources.flatMap((source) => {
    const table = loader.mountOf(source);
    const way = wayFrom(table, node);
    const { hint, name, file } = loader.descriptions.get(source) ?? source;
    if (!way || (file && node.options.file === false)) return [];
    if (hint) return hint.call(source, node, table) ?? [];
    return `${way.map((step) => step.name).join(".")} in ${name}`;
  });
}

/**
 * The sentence that says how to set a missing value, with its leading space.
 * @notInPages
 */
export function howToSet(loader: KnownSources, path: string): string {
  const { byPath, root } = loader.layout;
  let node = byPath.get(path);
  node ??= path
    .split(".")
    .reduce<SettingNode | undefined>(
      (outer, name) => outer?.members?.find((member) => member.name === name),
      root,
    );
  if (!node) return "";
  const { secret } = node;
  const able = loader.sources.filter((source) => !secret || source.allowSecrets);
  const ways = hintsFor(loader, node, able);
  if (ways.length) return ` Set ${either([...new Set(ways)])}.`;
  return secret
    ? " It is a secret, so it needs a source with allowSecrets: true."
    : " Give it a default, or a source that sets it.";
}

/**
 * The sentence for a path that leads to no entry or table, with its leading space.
 * @notInPages
 */
export function adviceOnPath({ byPath }: Layout, path: string): string {
  const around = [...byPath.keys()].findLast((known) => path.startsWith(`${known}.`));
  return around && !byPath.get(around)?.isTable
    ? ` Paths stop at ${around}, which is one entry.`
    : didYouMean(closest(path, byPath.keys()));
}

/**
 * The sentence for a step of a section that `data` lacks, with its leading space.
 * @notInPages
 */
export function adviceOnSection(key: string, data: unknown): string {
  const near = isRecord(data) ? closest(key, Object.keys(data)) : undefined;
  return didYouMean(near && showKey(near)) || " Add it, or make the source optional.";
}
