import type { Edit } from "../../data/edits.js";
import { equal } from "../../data/plain.js";
import { cannotSave } from "../../layers/candidates.js";
import { type Layer, spread } from "../../layers/layer.js";
import type { Sheet } from "../../layers/source.js";
import type { Attempt } from "../../layers/storing.js";
import { Reader } from "../../schema/reader.js";

/** What a dotenv file would load after some edits, from its lowest sheet. */
type SheetsAfter = (edits: readonly Edit[]) => readonly Sheet[];

/** Flat variables can run into each other, so the whole text is read back before it is written. */
export function rehearse(
  sheetsAfter: SheetsAfter,
  { setup, below, target, wishes, edits }: Attempt,
): Layer[] | undefined {
  const [wish] = wishes;
  if (!wish || !edits.length) return;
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
      layers.flatMap(({ spots }) => spots.at(slot) ?? []).map(({ raw }) => raw),
    );
    if (equal(was, is)) continue;
    throw cannotSave(wish.slot, target, `${slot.path} would not load as it is now`);
  }
  return [...below.filter(({ source }) => source !== target.source), ...after];
}
