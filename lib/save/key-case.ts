import { KEY_CASES, type KeyCase, recase } from "../data/key-case.js";
import { isRecord } from "../data/plain.js";
import { canonical } from "../issues/suggest.js";
import type { Layer } from "../load/layer.js";
import type { Loader } from "../load/loader.js";
import type { Definition } from "../schema/definition.js";
import type { SettingNode } from "../schema/setting.js";

/** A field's name, and the key that some data has for it. */
type NameAndKey = readonly [name: string, key: string];

/** Gives the case style for a new key: that of its neighbours, else of the file, else as declared. */
export function usualKeyCases(
  { layout }: Loader,
  stored: readonly Layer[],
): (node: SettingNode) => KeyCase | undefined {
  // A profile follows the top level of its file.
  const layers = stored.filter(({ source }) => source === stored.at(-1)?.source);
  // Sections are often in one style and the keys under them in another, so they are counted apart.
  const groupsOf = ({ isTable, parent }: SettingNode): string[] =>
    isTable ? ["tables", "all"] : [`in ${parent?.index}`, "entries", "all"];
  const styles = [undefined, ...KEY_CASES];
  const votes = new Map<string, number[]>();
  for (const { rawValues } of layers) {
    for (const node of layout.nodes) {
      const { name = "", field, isTable } = node;
      const { key, raw } = rawValues.at(node) ?? {};
      const spellings = isTable ? [] : spellingsIn(field, raw);
      if (key && !field.options.key) spellings.push([name, key]);
      const counts = styles.map(
        (style) => spellings.filter(([own, spelt]) => recase(own, style) === spelt).length,
      );
      for (const group of groupsOf(node)) {
        votes.set(
          group,
          counts.map((count, index) => count + (votes.get(group)?.[index] ?? 0)),
        );
      }
    }
  }
  return (node) => {
    let best = [...styles.keys()];
    for (const group of groupsOf(node)) {
      const counts = votes.get(group) ?? [];
      const most = Math.max(...best.map((index) => counts[index] ?? 0));
      best = best.filter((index) => (counts[index] ?? 0) === most);
    }
    return styles[best[0] ?? 0];
  };
}

/** The spellings inside an entry. A map's keys are the user's own, and its first item will do. */
function spellingsIn({ kind: { members, item } }: Definition, raw: unknown): NameAndKey[] {
  if (item) return spellingsIn(item, typeof raw === "object" && raw && Object.values(raw)[0]);
  if (!members || !isRecord(raw)) return [];
  const keys = new Map(Object.keys(raw).map((key) => [canonical(key), key]));
  return Object.entries(members).flatMap(([name, field]): NameAndKey[] => {
    const key = keys.get(canonical(name));
    return key && !field.options.key ? [[name, key], ...spellingsIn(field, raw[key])] : [];
  });
}
