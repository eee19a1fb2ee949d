import fc from "fast-check";
import { ENTRIES, TARGETS } from "./app.js";

const step = (type, fields) =>
  fc.record({ type: fc.constant(type), ...fields }, { noNullPrototype: true });
const weighted = (...pairs) =>
  fc.oneof(...pairs.map(([weight, arbitrary]) => ({ weight, arbitrary })));
const choice = fc.noBias(fc.nat(127));
/** The store, its fork, or the fork of that. */
const level = fc.constantFrom(0, 1, 2);
const forkLevel = fc.constantFrom(1, 2);
const silent = fc.constantFrom(false, false, false, false, true);

/** A scenario keeps to a few entries, so that its steps meet each other. */
function scenarioAbout(paths) {
  const target = fc.oneof(
    ...paths.map((path) => fc.constantFrom(...TARGETS.filter(([entry]) => entry === path))),
  );
  const subscribe = step("subscribe", {
    level,
    target,
    kind: fc.constantFrom("effect", "receiver"),
  });
  const immediate = weighted(
    [9, step("write", { level, target, choice, silent })],
    [1, step("rewrite", { level, target })],
    [2, step("revert", { level, target })],
    [2, step("unset", { level, target })],
    [1, step("stub", { level, path: fc.constantFrom(...paths), choice })],
    [1, step("restore", { level })],
    [1, step("notify", { level })],
    [2, step("apply", { level: forkLevel })],
  );
  const anyStep = weighted(
    [16, immediate],
    [2, step("batch", { steps: fc.array(immediate, { minLength: 2, maxLength: 3 }) })],
    [1, subscribe],
    [1, step("dispose", { choice })],
    [3, step("reload", { level, source: fc.constantFrom("low", "user", "high"), choice })],
    [2, step("save")],
  );
  return fc.record(
    {
      given: fc.record({ low: choice, user: choice, high: choice }, { noNullPrototype: true }),
      subscriptions: fc.array(subscribe, { maxLength: 5 }),
      steps: fc.array(anyStep, { maxLength: 30, size: "max" }),
      closes: fc.constantFrom(0, 1, 2),
    },
    { noNullPrototype: true },
  );
}

const TOPICS = [
  ["name", "label"],
  ["pool.min", "pool.max"],
  ...ENTRIES.slice(4).map((one) => [one]),
];

export const scenario = fc.oneof(...[...TOPICS, ...TOPICS.slice(2, 5), ENTRIES].map(scenarioAbout));
