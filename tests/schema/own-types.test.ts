import { createStore, t, table, values } from "setpoint";
import { describe, expect, it } from "vitest";
import { z } from "zod";
import { doc, follow, load, messages, storeOf, vars } from "../support/config.js";

describe("a draft of a schema's output", () => {
  const policy = t.schema(
    z.object({
      wait: z.number().transform((seconds) => seconds * 1000),
      tags: z.string().transform((text) => text.split(",")),
      name: z.string(),
    }),
  );
  const open = () => storeOf(policy, doc('x = { wait = 5, tags = "a,b", name = "old" }'));

  it("does not transform again what the recipe left alone", () => {
    const config = open();
    config.modify(({ x }) => {
      x.name = "new";
    });
    expect(config.value.x).toEqual({ wait: 5000, tags: ["a", "b"], name: "new" });
    expect(config.toJSON()).toEqual({ x: { wait: 5, tags: "a,b", name: "new" } });
  });

  it("refuses a change that the schema would transform", () => {
    const config = storeOf(t.schema(z.number().transform((n) => n * 1000)), doc("x = 5"));
    expect(messages(() => config.entries.x.modify((x) => x + 1))).toEqual([
      "x: its schema transforms this, and a draft holds the result. Use set, which takes the input.",
    ]);
    expect(config.value.x).toBe(5000);
  });

  it("keeps what the recipe left alone inside a list", () => {
    const wait = z.number().transform((seconds) => Math.min(seconds * 1000, 60_000));
    const field = t.schema(z.array(z.object({ n: z.number(), wait })));
    const config = storeOf(field, doc("x = [{ n = 1, wait = 2 }, { n = 2, wait = 3 }]"));
    config.modify(({ x }) => {
      x[0].n = 5;
    });
    config.modify(({ x }) => void x.reverse());
    expect(config.value.x).toEqual([
      { n: 2, wait: 3000 },
      { n: 5, wait: 2000 },
    ]);
  });
});

it.each([
  [z.string().min(8), ">=8 characters"],
  [z.number().max(8), "<=8"],
])("gives a schema's true reason for text that could be JSON", (schema, reason) => {
  expect(messages(() => load(t.schema(schema), vars({ APP_X: "12345" })))[0]).toContain(reason);
});

it.each([
  [
    "whose formatted value could be a value too",
    { from: t.number(), parse: (n) => n / 100, format: (n) => n * 100 },
    "50",
    0.5,
  ],
  ["that is an instance with no format", { from: t.string(), parse: RegExp }, '"a+"', /a+/],
  [
    "that is a list of instances",
    { from: t.list(t.string()), parse: (all) => all.map((one) => RegExp(one)) },
    '["a+"]',
    [/a+/],
  ],
  [
    "that is text made of a table",
    { from: table({ n: t.port() }), parse: ({ n }) => `:${n}` },
    "{ n = 1 }",
    ":1",
  ],
])("loads the JSON of a custom field %s", (_name, options, typed, value) => {
  const field = t.custom(options);
  const json = JSON.parse(JSON.stringify(storeOf(field, doc(`x = ${typed}`))));
  expect(load(field, values(json))).toEqual(value);
});

it("finishes a commit although a comparison throws", () => {
  const equals = () => {
    throw new Error("cannot compare");
  };
  const group = table({
    count: t.integer({ default: 1 }),
    link: t.custom({ parse: String, equals, default: "a" }),
  });
  const config = createStore(table({ group }));
  const told = follow(config.entries.group.count);
  config.set("group", { count: 2, link: "b" });
  expect(config.value.group).toEqual({ count: 2, link: "b" });
  expect(told.mock.calls).toEqual([[2]]);
});
