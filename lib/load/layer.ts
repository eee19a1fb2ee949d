import { type Data, own } from "../data/plain.js";
import type { Checker } from "../schema/checker.js";
import { Refusal } from "../schema/definition.js";
import { recordAt } from "../schema/embedded.js";
import { notationOf, RawValue, type ReadOptions, standalone, within } from "../schema/raw-value.js";
import { type SettingNode, wayFrom } from "../schema/setting.js";
import { adviceOnSection } from "./hints.js";
import type { Loader } from "./loader.js";
import { withoutVersion } from "./migrations.js";
import { RawValues } from "./raw-values.js";
import { type Description, isWritable, type Sheet, type Source } from "./source.js";

/** A source's data, sorted by entry: the raw value that it gives for each entry and table. */
export interface Layer extends Sheet {
  readonly source: Source;
  readonly readOptions: ReadOptions;
  readonly rawValues: RawValues;
}

/** The keys of the part of a document that is read. */
export function sectionOf({ section = [] }: Pick<Description, "section">): readonly string[] {
  return typeof section === "string" ? section.split(".").filter(Boolean) : section;
}

/** Names the document, and the part of it, that some data is read from. */
export function homeOf({ description }: Sheet): string {
  return JSON.stringify([description.location, sectionOf(description)]);
}

/** The layer that saves go to. */
export function writableIn(layers: readonly Layer[]): Layer | undefined {
  return layers.findLast(({ source }) => isWritable(source));
}

/** The layers less those that a save to `target` writes. Variables may spread one file over several. */
export function withoutWritable(layers: readonly Layer[], target: Layer): Layer[] {
  const home = homeOf(target);
  return layers.filter((layer) => layer.source !== target.source || homeOf(layer) !== home);
}

/** Makes a layer of a source's data, and reports the keys that have no place in the table. */
export function spread(
  loader: Loader,
  source: Source,
  sheet: Sheet,
  rank: number,
  checker: Checker,
): Layer {
  const { description } = sheet;
  const { options, layout } = loader;
  const readOptions: ReadOptions = Object.assign(notationOf(description), {
    rank,
    owner: source,
    source: description.name ?? source.name,
    coerce: source.coerce ?? options.coerce ?? true,
    allowSecrets: !!source.allowSecrets,
    unknownKeys: source.unknownKeys ?? options.unknownKeys ?? "error",
  });
  const rawValues = new RawValues(layout.nodes.length);
  const mount = loader.mountOf(source);

  const place = (node: SettingNode, given: RawValue): void => {
    if (node.isTable) placeMembers(node, given);
    else rawValues.set(node, given);
  };
  const placeMembers = (node: SettingNode, given: RawValue): void => {
    const { field } = node;
    const admitted = field.guarded ? checker.admit(field, given) : given;
    const at = admitted && recordAt(admitted, checker);
    if (!at || at instanceof Refusal) return void (admitted && checker.read(field, given));
    rawValues.set(node, at);
    const ignored = node === mount ? ["$version", ...(description.ignore ?? [])] : undefined;
    field.kind.keys?.match(at, checker, ignored).forEach((rawValue, position) => {
      if (rawValue) place(node.members?.[position] as SettingNode, rawValue);
    });
  };

  const top = sectionAt(standalone(sheet.data, undefined, readOptions), sheet, source, checker);
  if (top?.raw !== undefined) {
    // A plain table skips the version among its keys. A map would take it for an item.
    const versioned = !mount.isTable && own(top.raw, "$version") !== undefined;
    const raw = versioned ? withoutVersion(top.raw as Data) : top.raw;
    const admitted = wayFrom(layout.root, mount)
      ?.slice(0, -1)
      // The options of the tables around `mountAt` apply, as in a source that spelt those out.
      .reduce<ReadOptions | undefined>(
        (outer, { path, field }) =>
          outer && checker.admit(field, standalone(raw, path, outer))?.readOptions,
        top.readOptions,
      );
    if (admitted)
      place(mount, new RawValue(admitted, top, mount.path || undefined, undefined, raw));
  }
  return { data: sheet.data, description, source, readOptions, rawValues };
}

function sectionAt(
  root: RawValue,
  { description }: Sheet,
  source: Source,
  checker: Checker,
): RawValue | undefined {
  const section = sectionOf(description);
  let at = root;
  for (const key of section) {
    const raw = own(at.raw, key);
    if (raw === undefined) {
      const empty = !Object.keys(root.raw ?? {}).length;
      if (empty || source.optional || isWritable(source)) return;
      const advice = adviceOnSection(key, at.raw);
      return checker.report("source", at, `There is no section ${section.join(".")}.${advice}`);
    }
    at = within(at, undefined, key, raw);
  }
  return at;
}
