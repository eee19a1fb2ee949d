import type { Edit } from "../data/edits.js";
import { equal } from "../data/plain.js";
import type { Definition } from "../schema/definition.js";
import { Reader } from "../schema/reader.js";
import { cannotSave, type Wish } from "./candidates.js";
import { type Layer, spread } from "./layer.js";
import type { Setup } from "./setup.js";
import type { Description, Sheet } from "./source.js";

/** Describes data that is stored in another form, such as text or flat variables, and may lose by it. */
export interface Rehearsable extends Description {
  /** An entry's data as it would load back, once it has taken the place of `old`. */
  asStored?(data: unknown, field: Definition, old: unknown): unknown;
  /** What the source would load after these edits, from its lowest sheet. */
  sheetsAfter?(edits: readonly Edit[]): readonly Sheet[];
}

/**
 * The layers up to the writable one as they would load after the edits, if its source can tell.
 * Throws if the edits would change an entry that they are not meant for.
 */
export function rehearse(
  setup: Setup,
  below: readonly Layer[],
  target: Layer,
  wishes: readonly Wish[],
  edits: readonly Edit[],
): Layer[] | undefined {
  const { sheetsAfter } = target.description as Rehearsable;
  const [wish] = wishes;
  if (!sheetsAfter || !wish || !edits.length) return;
  const [before, after] = [[], edits].map((made) =>
    sheetsAfter(made).map(({ data, description }) => {
      const sheet = { data, description: { ...target.description, ...description } };
      return spread(setup, target.source, sheet, below.length, new Reader(setup, true));
    }),
  ) as [Layer[], Layer[]];

  const wished = new Set(wishes.map(({ slot }) => slot));
  for (const slot of setup.layout.slots) {
    if (slot.isTable || wished.has(slot)) continue;
    const [was, is] = [before, after].map((layers) =>
      layers.flatMap(({ spots }) => spots[slot.index] ?? []).map(({ raw }) => raw),
    );
    if (equal(was, is)) continue;
    throw cannotSave(wish.slot, target, `${slot.path} would not load as it is now`);
  }
  return [...below.filter(({ source }) => source !== target.source), ...after];
}
