import { nothing } from "immer";
import { t, table } from "setpoint";
import { describe, expect, test } from "vitest";
import { follow, messages, storeOf } from "../support/config.js";

describe("a recipe that returns immer's nothing", () => {
  test.each([
    [t.integer(), 1],
    [t.list(t.integer()), [1]],
    [table({ a: t.integer() }), { a: 1 }],
  ])("clears an optional: %#", (field, value) => {
    const { x } = storeOf(t.optional(field, { default: value })).entries;
    x.modify(() => nothing);
    expect(x.value).toBeUndefined();
  });

  test.each([
    t.integer({ default: 1 }),
    t.list(t.integer(), { default: [1] }),
    table({ a: t.integer({ default: 1 }) }),
  ])("is refused for anything else: %#", (field) => {
    const entry = storeOf(field).entry("x");
    expect(messages(() => entry.modify(() => nothing))).toEqual([
      expect.stringMatching(/^x: expected .*, got undefined/),
    ]);
  });
});

test("a recipe edits a Map or Set in t.unknown, and leaves the old value as it was", () => {
  const config = storeOf(t.unknown({ default: { map: new Map([["a", 1]]), set: new Set() } }));
  const [before, woken] = [config.value.x, follow(config.entries.x)];
  config.modify(({ x }) => {
    x.map.set("b", 2);
    x.set.add(3);
  });
  expect(woken.mock.calls).toEqual([
    [{ map: new Map(Object.entries({ a: 1, b: 2 })), set: new Set([3]) }],
  ]);
  expect([before.map.size, before.set.size]).toEqual([1, 0]);
});
