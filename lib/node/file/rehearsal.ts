import type { Edit } from "../../data/edits.js";
import { equal } from "../../data/plain.js";
import { type Layer, spread } from "../../load/layer.js";
import type { Sheet } from "../../load/source.js";
import { cannotSave } from "../../save/candidates.js";
import type { Attempt } from "../../save/storing.js";
import { Checker } from "../../schema/checker.js";

/** What a dotenv file would load after some edits, from its lowest sheet. */
type SheetsAfter = (edits: readonly Edit[]) => readonly Sheet[];

/** Flat variables can run into each other, so the whole text is read back before it is written. */
export function rehearse(
  sheetsAfter: SheetsAfter,
  { loader, below, target, wishes, edits }: Attempt,
): Layer[] | undefined {
  const [wish] = wishes;
  if (!wish || !edits.length) return;
  const [before, after] = [[], edits].map((made) =>
    sheetsAfter(made).map(({ data, description }) => {
      const sheet = { data, description: { ...target.description, ...description } };
      return spread(loader, target.source, sheet, below.length, Checker.lenient(loader));
    }),
  ) as [Layer[], Layer[]];

  const wished = new Set(wishes.map(({ node }) => node));
  for (const node of loader.layout.nodes) {
    if (node.isTable || wished.has(node)) continue;
    const [was, is] = [before, after].map((layers) =>
      layers.flatMap(({ rawValues }) => rawValues.at(node) ?? []).map(({ raw }) => raw),
    );
    if (equal(was, is)) continue;
    throw cannotSave(wish.node, target, `${node.path} would not load as it is now`);
  }
  return [...below.filter(({ source }) => source !== target.source), ...after];
}
