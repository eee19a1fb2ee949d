import type { Syntax } from "../../data/json/syntax.js";
import { Meter } from "../../data/meter.js";
import { type Data, put } from "../../data/plain.js";

/** A YAML value. An alias has its own place, and the members of the value that it names. */
export interface YamlSyntax extends Syntax {
  kind: "scalar" | "map" | "list";
  /** A scalar's value. */
  value?: unknown;
  /** The name, if the value is written as an alias. */
  alias?: string;
  /** The members that are written here, in order: a merge key is one, what it brings is not. */
  entries?: YamlSyntax[];
  /** The collection in which it is written. */
  parent?: YamlSyntax;
  /** The offset after its `:` or `-`, and after its anchor or tag. A key alone has none. */
  lead?: number;
  /** Where its tag starts and ends. */
  tag?: [start: number, end: number];
  /** It is a collection in brackets, or inside one. */
  flow?: boolean;
  /** Roughly the bytes that it takes with its aliases expanded. */
  size: number;
  /** The levels of collections in it, with its aliases expanded. */
  height: number;
}

/** The data of a node. Each alias gets a copy, so that no two paths share an object. */
export function toData({ kind, value, members }: YamlSyntax, meter = new Meter()): unknown {
  meter.step();
  if (kind === "scalar") return value;
  if (kind === "list") return Array.from(members?.values() ?? [], (item) => toData(item, meter));
  const record: Data = {};
  for (const [key, member] of members ?? []) put(record, key, toData(member, meter));
  return record;
}
