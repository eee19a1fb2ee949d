import type { Definition } from "../../definition.js";
import { isParsed } from "../../parts.js";
import { DRAFT, standalone } from "../../raw-value.js";
import { Secret } from "../../secret.js";
import { reads } from "./candidates.js";

/** Tells which of several fields a value belongs to, as it carries no tag. */
export class Chooser {
  readonly #known = new WeakMap<object, Definition>();

  constructor(private readonly fields: readonly Definition[]) {}

  /** Remembers the field that made a value, and returns the value. */
  note(value: unknown, field: Definition): unknown {
    if (typeof value === "object" && value) this.#known.set(value, field);
    return value;
  }

  fieldOf(value: unknown): Definition {
    const known = this.#known.get(value as object);
    if (known) return known;
    const fields = this.fields.filter(({ kind }) => !!kind.secret === value instanceof Secret);
    const at = standalone(value, undefined, DRAFT);
    // What the app's own parser makes may be anything, so it is whatever no other field takes.
    const field =
      fields.find((other) => !isParsed(other) && reads(other, at)) ??
      fields.find((other) => isParsed(other) && !other.kind.keptAsGiven && reads(other, at)) ??
      fields.find(isParsed) ??
      (this.fields[0] as Definition);
    this.note(value, field);
    return field;
  }
}
