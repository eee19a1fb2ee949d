import type { Locate } from "../../data/format.js";
import { type Data, isRecord, MAX_DEPTH, mapValues, own, put, valueAt } from "../../data/plain.js";
import { isDate } from "../../issues/realms.js";
import { sectionOf } from "../../load/layer.js";
import type { Description, Sheet } from "../../load/source.js";
import { Secret } from "../../schema/secret.js";

const REVIVE = { bigint: BigInt, number: Number, date: (text: string) => new Date(text) };

/** What JSON cannot say about one scalar. */
export interface Note {
  readonly path: readonly string[];
  /** The scalar is stored as a string, and is of this type. */
  readonly type?: keyof typeof REVIVE | undefined;
  /** As it was typed, such as `2.50`, which a string field needs. */
  readonly text?: string | undefined;
}

/** One document, as the cache file has it. */
export interface CachedLayer {
  readonly notation: Description;
  readonly data?: unknown;
  readonly notes: readonly Note[];
}

/** The part of a description that decides what the data means. */
export function notationOf(description: Description): Description {
  const { text, byName, input, file, directory } = description;
  const section = sectionOf(description);
  return { text, byName, input, file, directory, section: section.length ? section : undefined };
}

/** Raw data as JSON can hold it. What would be lost is added to `notes`. */
export function toJson(
  raw: unknown,
  path: string[],
  locate: Locate | undefined,
  notes: Note[],
): unknown {
  const inner = (value: unknown, key: string | number): unknown =>
    toJson(value, [...path, `${key}`], locate, notes);
  if (typeof raw === "string" || raw === undefined) return raw;
  if (raw instanceof Secret) return toJson(raw.reveal(), path, locate, notes);
  if (path.length <= 2 * MAX_DEPTH) {
    if (Array.isArray(raw)) return raw.map(inner);
    if (isRecord(raw)) return mapValues(raw, inner);
  }

  let type: Note["type"];
  let value = raw;
  // Parsers' own date classes print themselves in other ways.
  if (isDate(raw)) [type, value] = ["date", new Date(+raw).toISOString()];
  else if (typeof raw === "bigint") [type, value] = ["bigint", `${raw}`];
  else if (typeof raw === "number" && !Number.isFinite(raw)) [type, value] = ["number", `${raw}`];
  else if (raw !== null && typeof raw !== "number" && typeof raw !== "boolean")
    throw new Error("only plain data can be kept");

  const typed = locate?.(path)?.text;
  const text = typed === String(value) ? undefined : typed;
  if (type || text !== undefined) notes.push({ path, type, text });
  return value;
}

/** The document that a layer of the cache was made from, less what was left out. */
export function restoreLayer({ notation, data, notes }: CachedLayer): Sheet {
  const texts = new Map<string, string>();
  for (const { path, type, text } of notes) {
    const holder = valueAt(data, path.slice(0, -1)) as Data;
    const key = path.at(-1) as string;
    const stored = String(own(holder, key));
    texts.set(JSON.stringify(path), text ?? stored);
    if (type && own(holder, key) !== undefined) put<unknown>(holder, key, REVIVE[type](stored));
  }
  const locate: Locate = (path) => {
    const value = valueAt(data, path);
    const bare = value === null || typeof value === "number" || typeof value === "boolean";
    return { text: texts.get(JSON.stringify(path)) ?? (bare ? String(value) : undefined) };
  };
  return { data, description: { ...notationOf(notation), locate } };
}
