import { type Data, own } from "../data/plain.js";
import { Refusal } from "../schema/definition.js";
import { recordAt } from "../schema/embedded.js";
import type { Reader } from "../schema/reader.js";
import { type Slot, wayFrom } from "../schema/setting.js";
import { type Dialect, notationOf, Spot, standalone, within } from "../schema/spot.js";
import { adviceOnSection } from "./hints.js";
import { withoutVersion } from "./migrations.js";
import type { Setup } from "./setup.js";
import { type Description, isWritable, type Sheet, type Source } from "./source.js";
import { Spots } from "./spots.js";

/** A sheet spread over the table: for each entry and table, the raw value that it gives. */
export interface Layer extends Sheet {
  readonly source: Source;
  readonly dialect: Dialect;
  readonly spots: Spots;
}

/** The keys of the part of a document that is read. */
export function sectionOf({ section = [] }: Pick<Description, "section">): readonly string[] {
  return typeof section === "string" ? section.split(".").filter(Boolean) : section;
}

/** Spreads a sheet over the table, and reports the keys that have no place in it. */
export function spread(
  setup: Setup,
  source: Source,
  sheet: Sheet,
  rank: number,
  reader: Reader,
): Layer {
  const { description } = sheet;
  const { options, layout } = setup;
  const dialect: Dialect = Object.assign(notationOf(description), {
    rank,
    source: description.name ?? source.name,
    coerce: source.coerce ?? options.coerce ?? true,
    allowSecrets: !!source.allowSecrets,
    unknownKeys: source.unknownKeys ?? options.unknownKeys ?? "error",
  });
  const spots = new Spots(layout.slots.length);
  const mount = setup.mountOf(source);

  const place = (slot: Slot, given: Spot): void => {
    if (slot.isTable) placeMembers(slot, given);
    else spots.set(slot, given);
  };
  const placeMembers = (slot: Slot, given: Spot): void => {
    const { field } = slot;
    const admitted = field.guarded ? reader.admit(field, given) : given;
    const at = admitted && recordAt(admitted, reader);
    if (!at || at instanceof Refusal) return void (admitted && reader.read(field, given));
    spots.set(slot, at);
    const ignored = slot === mount ? ["$version", ...(description.ignore ?? [])] : undefined;
    field.kind.keys?.match(at, reader, ignored).forEach((spot, position) => {
      if (spot) place(slot.members?.[position] as Slot, spot);
    });
  };

  const top = sectionAt(standalone(sheet.data, undefined, dialect), sheet, source, reader);
  if (top?.raw !== undefined) {
    // A plain table skips the version among its keys. A map would take it for an item.
    const versioned = !mount.isTable && own(top.raw, "$version") !== undefined;
    const raw = versioned ? withoutVersion(top.raw as Data) : top.raw;
    const admitted = wayFrom(layout.root, mount)
      ?.slice(0, -1)
      // The tables around the mount have their say, as they would in a source that spelt them out.
      .reduce<Dialect | undefined>(
        (outer, { path, field }) =>
          outer && reader.admit(field, standalone(raw, path, outer))?.dialect,
        top.dialect,
      );
    if (admitted) place(mount, new Spot(admitted, top, mount.path || undefined, undefined, raw));
  }
  return { data: sheet.data, description, source, dialect, spots };
}

function sectionAt(
  root: Spot,
  { description }: Sheet,
  source: Source,
  reader: Reader,
): Spot | undefined {
  const section = sectionOf(description);
  let at = root;
  for (const key of section) {
    const raw = own(at.raw, key);
    if (raw === undefined) {
      const empty = !Object.keys(root.raw ?? {}).length;
      if (empty || source.optional || isWritable(source)) return;
      const advice = adviceOnSection(key, at.raw);
      return reader.report("source", at, `There is no section ${section.join(".")}.${advice}`);
    }
    at = within(at, undefined, key, raw);
  }
  return at;
}
