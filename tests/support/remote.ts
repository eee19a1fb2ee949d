import { ConfigError, loadStore } from "setpoint";
import { expect, onTestFinished, vi } from "vitest";

/** Waits until an assertion holds. */
export const until = (check) => vi.waitFor(check, { timeout: 40_000, interval: 5 });

/** A store for the length of a test, with the warnings and errors that it reports. */
export async function open(declared, sources, options = {}) {
  const warnings = [];
  const errors = [];
  const config = await loadStore(declared, {
    sources: [sources].flat(),
    onWarning: (issue) => warnings.push(issue),
    onError: (error) => errors.push(error),
    ...options,
  });
  onTestFinished(config.close);
  return { config, warnings, errors };
}

/** The ConfigError that a promise rejects with. */
export async function rejection(promise) {
  const error = await promise.then(
    () => "no error",
    (thrown) => thrown,
  );
  expect(error).toBeInstanceOf(ConfigError);
  return error;
}
