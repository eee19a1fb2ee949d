import fc from "fast-check";
import { GIVEN, SETTINGS } from "./app.js";
import { KINDS } from "./choices.js";
import { FORMATS } from "./formats.js";

const record = (fields) => fc.record(fields, { noNullPrototype: true });
const step = (weight, type, fields?) => ({
  weight,
  arbitrary: record({ type: fc.constant(type), ...fields }),
});

/** Picks one of the scenario's settings. */
const setting = fc.nat(5);
/** Picks one of the changes that are possible at that point. */
const change = { setting, kind: fc.constantFrom("edit", "add", ...KINDS), index: fc.nat(23) };
const who = fc.constantFrom(0, 0, 0, 1);

const anyStep = fc.oneof(
  step(10, "write", { who, ...change, whole: fc.constantFrom(false, false, true) }),
  step(4, "editByHand", change),
  step(5, "save", { who }),
  step(3, "reload", { who }),
  step(1, "revert", { who, setting }),
  step(1, "rotate"),
  step(1, "typo", { lasts: fc.integer({ min: 1, max: 3 }) }),
);

export const scenario = record({
  ending: fc.constantFrom(...Object.keys(FORMATS)),
  autosave: fc.boolean(),
  // Only a few, so that the steps keep meeting each other.
  settings: fc.subarray(SETTINGS, { minLength: 1, maxLength: 3 }),
  given: fc.subarray(GIVEN),
  steps: fc.array(anyStep, { maxLength: 20, size: "max" }),
});
