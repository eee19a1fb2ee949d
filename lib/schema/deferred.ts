import { DeclarationError } from "../issues/config-error.js";
import { shareClass } from "../issues/copies.js";
import type { Kind } from "./definition.js";

/** A default that is not known until a store asks. It lies over the one that the field had before. */
export class Deferred {
  static {
    shareClass(Deferred, "Deferred");
  }

  constructor(readonly otherwise: unknown) {}
}

/**
 * The default of a field whose table has a function as its default: one key of what that returns.
 */
export interface ShareOfDefault extends Deferred {
  readonly whole: unknown;
  readonly name: string;
  /** The kind of the table. */
  readonly kind: Kind;
}

/** A default that is worked out from the values of a table around the field. */
export interface Fallback extends Deferred {
  readonly compute: (values: unknown) => unknown;
  /** How many steps lead from that table down to the field. */
  readonly depth: number;
}

/** The default of a `t.oneOf` as one of its tables sees it: nothing, unless it has that table's form. */
export interface IfAccepted extends Deferred {
  readonly accepts: (input: unknown) => boolean;
}

/** Lays a default that is not known yet over another. */
export function defer(
  otherwise: unknown,
  given:
    | Omit<ShareOfDefault, "otherwise">
    | Omit<Fallback, "otherwise">
    | Omit<IfAccepted, "otherwise">,
): Deferred {
  return Object.assign(new Deferred(otherwise), given);
}

export function isFallback(given: Deferred): given is Fallback {
  return "compute" in given;
}

/** How far up the outermost table is that a default may be worked out from, or 0 if there is none. */
export function fallbackDepthOf(given: unknown): number {
  if (!(given instanceof Deferred)) return 0;
  return Math.max(isFallback(given) ? given.depth : 0, fallbackDepthOf(given.otherwise));
}

/**
 * Throws for fallbacks inside one entry, where a draft could not tell their results from given values.
 * @notInPages
 */
export function checkNoFallbackIn(kind: Kind): void {
  if (!holdsFallback(kind)) return;
  throw new DeclarationError(
    "A table with fallbacks cannot be inside a list, map, optional, union, oneOf or secret. Work the value out where it is used, or with derive().",
  );
}

function holdsFallback({ members, item, inner = item }: Kind): boolean {
  if (!members) return !!inner && holdsFallback(inner.kind);
  return Object.values(members).some(
    ({ kind, options }) => fallbackDepthOf(options.default) || (kind.keys && holdsFallback(kind)),
  );
}
