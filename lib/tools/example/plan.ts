import type { Format } from "../../data/format.js";
import { equal } from "../../data/plain.js";
import { canonical } from "../../issues/suggest.js";
import type { Definition } from "../../schema/definition.js";
import type { WriteOptions } from "../../schema/write-options.js";
import { holdsPassword, jsonText, toJson, withoutPasswords } from "../json.js";
import { deprecationNote, type Topic, typeOf } from "../outline.js";
import { partsOf } from "../structure.js";

/** A key of the example file, with a value or with more keys. */
export interface Item {
  readonly key: string;
  /** The comment above it. */
  readonly notes: readonly string[];
  /** Whether it is in force, and not commented out. */
  readonly live: boolean;
  /** Without it, the value is left blank. */
  readonly data?: unknown;
  readonly items?: Item[];
  /** A table that only the `key` paths of its items call for has none. */
  readonly topic?: Topic;
}

/** The items for the members of a table. */
export function plan(table: Topic, format: Format, style: WriteOptions, live = true): Item[] {
  const items: Item[] = [];
  for (const topic of table.members) {
    if (topic.field.options.file === false) continue;
    const key = topic.keys.at(-1) as string;
    const item = {
      key,
      topic,
      notes: notesOf(topic, style),
      ...contentOf(topic, format, style, live),
    };
    topic.keys
      .slice(0, -1)
      .reduce((outer, step) => groupIn(outer, step, live), items)
      .push(item);
  }
  return items;
}

function groupIn(items: Item[], key: string, live: boolean): Item[] {
  const group = items.find((item) => !item.topic && canonical(item.key) === canonical(key));
  const inner = group?.items ?? [];
  if (!group) items.push({ key, notes: [], live, items: inner });
  return inner;
}

function contentOf(
  topic: Topic,
  format: Format,
  style: WriteOptions,
  outerLive: boolean,
): Pick<Item, "live" | "data" | "items"> {
  const { field, fallback, examples } = topic;
  if (field.kind.members) {
    // Writing an optional table or a union at all would switch it on.
    const live = outerLive && !!field.kind.keys && !changesByBeingSet(field);
    return { live, items: plan(topic, format, style, live) };
  }
  if (fallback.kind !== "data") return { live: false, data: examples[0] };
  const { data } = fallback;
  if (holdsPassword(data)) return { live: false, data: withoutPasswords(data) };
  const typed = !format.text && equal(toJson(data), data);
  return { live: outerLive && readsAsDefault(field, typed), data };
}

function changesByBeingSet({ options }: Definition): boolean {
  return !!options.deprecated || options.combine !== undefined || options.file === false;
}

/** Whether a default means the same in a file. A path would start from the file's folder. */
function readsAsDefault(field: Definition, typed: boolean): boolean {
  const { name, shape } = field.kind;
  if (changesByBeingSet(field) || name === "path" || (shape === "any" && !typed)) return false;
  return partsOf(field).every((part) => readsAsDefault(part, typed));
}

function notesOf(topic: Topic, style: WriteOptions): string[] {
  const { field, when } = topic;
  const notes = [
    when && `Only when ${when.key} is ${jsonText(when.tag)}.`,
    field.options.doc,
    deprecationNote(field),
    !field.kind.keys && factsOf(topic, style),
    ...(field.kind.item ? topic.members.flatMap((member) => itemNotes(member, style)) : []),
  ];
  return notes.filter((note): note is string => !!note);
}

/** Such as `Required. Type: integer (1 to 64).` */
function factsOf({ field, fallback, secret, examples }: Topic, style: WriteOptions): string {
  const isHidden = fallback.kind === "data" && field.kind.alternatives && field.kind.members;
  const status = {
    required: secret ? "Required secret." : "Required.",
    unset: secret ? "Optional secret." : "Optional.",
    computed: "The program gives the default.",
    secret: "Secret, with a default that is not shown.",
    // Its members are shown in place of a value.
    data: isHidden ? `Default: ${jsonText(withoutPasswords(fallback.data))}.` : "",
  }[fallback.kind];
  const samples = examples.map((example) => jsonText(example)).join(", ");
  return [status, `Type: ${typeOf(field, style)}.`, samples && `For example: ${samples}.`]
    .filter(Boolean)
    .join(" ");
}

/** The lines that describe a member of each item in a list or map. */
function itemNotes(member: Topic, style: WriteOptions): string[] {
  const { fallback, field, keys } = member;
  const given =
    fallback.kind === "data" ? [`Default: ${jsonText(withoutPasswords(fallback.data))}.`] : [];
  const lines = [...notesOf(member, style), ...given].join(" ");
  const inner = field.kind.item ? [] : member.members.flatMap((each) => itemNotes(each, style));
  return [`${keys.join(".")}: ${lines}`, ...inner].map((line) => `  ${line}`);
}
