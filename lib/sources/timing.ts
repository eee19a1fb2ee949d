import { DeclarationError } from "../issues/config-error.js";
import { Checker } from "../schema/checker.js";
import { definitionOf } from "../schema/definition.js";
import { type DurationInput, duration } from "../schema/fields/duration.js";
import { standalone } from "../schema/raw-value.js";

/** A source's duration option, in milliseconds. Throws for one that a timer cannot keep. */
export function milliseconds(option: string, given: DurationInput): number {
  const checker = new Checker({ defaults: new Map() });
  const field = definitionOf(duration({ min: 1, max: "24h" }), option);
  const value = checker.accept(field, standalone(given, option));
  const [mistake] = checker.findings?.list() ?? [];
  if (mistake) throw new DeclarationError(mistake.message);
  return value as number;
}

/**
 * How long to wait after some failures in a row: `base`, doubled for each, up to `cap`. Up to half
 * is taken off at random, so that processes that failed together do not come back together.
 */
export function backoff(failures: number, base: number, cap: number): number {
  return Math.min(base * 2 ** failures, cap) * (1 - Math.random() / 2);
}
