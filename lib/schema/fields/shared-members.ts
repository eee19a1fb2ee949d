import { equal } from "../../data/plain.js";
import { DeclarationError } from "../../issues/config-error.js";
import { checkNoFallbackIn } from "../deferred.js";
import type { Definition, Members } from "../definition.js";

/** The fields of all variants. Those that share a name share a variable and a flag. */
export function membersOf(variants: readonly Definition[]): Members {
  // The field that has a fallback may not be the one that is kept below.
  for (const { kind } of variants) checkNoFallbackIn(kind);
  // One is kept: a secret if any, to stay hidden; else a list, whose flag repeats; a switch last.
  const weight = ({ kind }: Definition): number =>
    kind.secret ? 3 : kind.shape === "list" ? 2 : +(kind.shape !== "boolean");
  const members = new Map<string, Definition>();
  for (const [name, field] of variants.flatMap(({ kind }) => Object.entries(kind.members ?? {}))) {
    const other = members.get(name) ?? field;
    if (
      !equal(other.options.env, field.options.env) ||
      !equal(other.options.flag, field.options.flag)
    ) {
      throw new DeclarationError(
        `Variants that share the field ${name} must give it the same env and flag. Otherwise name the fields apart, with key: "${name}" on each.`,
      );
    }
    members.set(name, weight(field) >= weight(other) ? field : other);
  }
  return Object.fromEntries(members);
}
