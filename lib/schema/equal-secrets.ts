import { Secret } from "./secret.js";

/**
 * An equality tester for Jest and vitest, to which any two secrets otherwise look alike. It
 * compares what they hold, by the runner's own rules, and a failure shows neither value.
 *
 * @example
 * expect.addEqualityTesters([equalSecrets]);
 */
export function equalSecrets<Testers>(
  this: { equals(a: unknown, b: unknown, testers: NoInfer<Testers>): boolean },
  a: unknown,
  b: unknown,
  testers: Testers,
): boolean | undefined {
  if (a instanceof Secret && b instanceof Secret) {
    return this.equals(a.reveal(), b.reveal(), testers);
  }
  // A secret has no visible members, so the runner would take it for an empty object.
  return a instanceof Secret || b instanceof Secret ? false : undefined;
}
