import fc from "fast-check";
import { leaves, tables } from "./app.js";
import { initialState, isValid } from "./layers.js";

const letter = fc.constantFrom("a", "b", "c");
/** 10 is out of range. */
const digit = fc.constantFrom(0, 1, 1, 1, 2, 2, 2, 3, 3, 3, 4, 10);
const some = (fields) => fc.record(fields, { requiredKeys: [], noNullPrototype: true });

const valueAt = {
  name: letter,
  proxy: letter,
  tags: fc.array(letter, { maxLength: 2 }),
  limits: some({ 1: digit, 2: digit }),
  "pool.min": digit,
  "pool.max": digit,
  "pool.retry.on": fc.boolean(),
};
const writable = { ...valueAt, proxy: fc.option(letter, { nil: undefined, freq: 3 }) };

/** Values by path, for a few of these entries. */
const few = (values, minLength, maxLength) =>
  fc
    .subarray(Object.keys(values), { minLength, maxLength })
    .chain((paths) => fc.record(Object.fromEntries(paths.map((path) => [path, values[path]]))))
    .map((values) => ({ ...values }));

const step = (type, fields) =>
  fc.record({ type: fc.constant(type), ...fields }, { noNullPrototype: true });
const weighted = (...pairs) =>
  fc.oneof(...pairs.map(([weight, arbitrary]) => ({ weight, arbitrary })));
const path = fc.constantFrom(...leaves, ...tables);
const pathOrAll = fc.constantFrom("", ...leaves, ...tables);
/** Picks one of the stubs or subscriptions so far. */
const index = fc.nat(7);
/** The same write can be spelt on the store or on an entry, loud or silent. */
const spelling = { onEntry: fc.boolean(), silent: fc.constantFrom(false, false, true) };

const subscribe = fc.oneof(
  step("subscribe", { kind: fc.constantFrom("effect", "derive"), path: pathOrAll }),
  step("subscribe", { kind: fc.constant("receiver"), path }),
  step("subscribe", { kind: fc.constantFrom("changes", "effect"), path: fc.constant("") }),
);

const { immediate } = fc.letrec((tie) => {
  const steps = fc.array(tie("inner"), { minLength: 1, maxLength: 4 });
  const simple = [
    [
      6,
      fc.oneof(
        ...leaves.map((path) =>
          step("set", { path: fc.constant(path), value: writable[path], ...spelling }),
        ),
      ),
    ],
    [1, step("setPool", { values: some({ "pool.min": digit, "pool.max": digit }), ...spelling })],
    [
      3,
      step("modify", {
        values: few(writable, 1, 3),
        throws: fc.constantFrom(false, false, false, true),
        ...spelling,
      }),
    ],
    [1, step("notify")],
    [1, step("stub", { values: few(valueAt, 1, 2) })],
    [2, step("restore", { index })],
    [2, step("revert", { path: pathOrAll, onEntry: fc.boolean() })],
    [1, step("unset", { path, onEntry: fc.boolean() })],
    [2, subscribe],
    [1, step("dispose", { index })],
  ];
  const groups = fc.oneof(step("batch", { steps }), step("silently", { steps }));
  return {
    immediate: weighted(...simple, [5, groups]),
    inner: fc.oneof({ maxDepth: 2, depthSize: "small" }, weighted(...simple), {
      weight: 1,
      arbitrary: tie("immediate"),
    }),
  };
});

const inSource = { ...valueAt, proxy: fc.option(letter) };
const layer = few(inSource, 0, 4);
/** Only the program changes the list. The test in shared-file merges lists of several writers. */
const withoutList = ({ tags: _, ...values }) => values;
const edited = few(withoutList(inSource), 0, 4);

const anyStep = weighted(
  [12, immediate],
  [1, step("edit", { source: fc.constantFrom("low", "user", "high"), data: edited })],
  [2, step("reload", { broken: fc.constantFrom(false, false, false, true) })],
  [2, step("save", { broken: fc.constantFrom(false, false, false, true) })],
);

export const scenario = fc.record({
  sources: fc
    .record(
      { low: layer, user: layer, high: few(withoutList(valueAt), 0, 2) },
      { noNullPrototype: true },
    )
    .filter((sources) => isValid(initialState(sources))),
  subscriptions: fc.array(subscribe, { maxLength: 6 }),
  // Reading fills caches, so not every step is followed by a look at the values.
  steps: fc.array(fc.tuple(anyStep, fc.boolean()), { maxLength: 40, size: "max" }),
});
