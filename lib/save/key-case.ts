import { KEY_CASES, type KeyCase, recase } from "../data/key-case.js";
import { isRecord } from "../data/plain.js";
import { canonical } from "../issues/suggest.js";
import type { Layer } from "../load/layer.js";
import type { Loader } from "../load/loader.js";
import type { Definition } from "../schema/definition.js";

/** A field's name, and the key that some data has for it. */
type Spelling = readonly [name: string, key: string];

/** The case style that fits most of a source's keys, unless the names as declared do. */
export function usualKeyCase(
  { layout }: Loader,
  below: readonly Layer[],
  target: Layer,
): KeyCase | undefined {
  // A profile follows the top level of its file.
  const layers = [...below, target].filter(({ source }) => source === target.source);
  const spellings = layers.flatMap(({ rawValues }) =>
    layout.nodes.flatMap((node): Spelling[] => {
      const { name = "", field, isTable } = node;
      const { key, raw } = rawValues.at(node) ?? {};
      const inner = isTable ? [] : spellingsIn(field, raw);
      return key && !field.options.key ? [[name, key], ...inner] : inner;
    }),
  );
  const votes = (keyCase?: KeyCase): number =>
    spellings.filter(([name, key]) => recase(name, keyCase) === key).length;
  return KEY_CASES.reduce<KeyCase | undefined>(
    (best, next) => (votes(next) > votes(best) ? next : best),
    undefined,
  );
}

/** The spellings inside an entry. A map's keys are the user's own, and its first item will do. */
function spellingsIn({ kind: { members, item } }: Definition, raw: unknown): Spelling[] {
  if (item) return spellingsIn(item, typeof raw === "object" && raw && Object.values(raw)[0]);
  if (!members || !isRecord(raw)) return [];
  const keys = new Map(Object.keys(raw).map((key) => [canonical(key), key]));
  return Object.entries(members).flatMap(([name, field]): Spelling[] => {
    const key = keys.get(canonical(name));
    return key && !field.options.key ? [[name, key], ...spellingsIn(field, raw[key])] : [];
  });
}
