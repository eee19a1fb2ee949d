import { createStore, t, table, text, values } from "setpoint";
import { json, yaml } from "setpoint/formats";
import * as v from "valibot";
import { describe, expect, it, vi } from "vitest";
import { z } from "zod";
import { doc, failure, follow, load, memory, messages, storeOf, vars } from "../support/config.js";

const given = (x) => ({ name: "own", load: () => ({ x }) });

describe("lists and maps", () => {
  it("use their default only when no source sets them", () => {
    expect(load(t.list(t.string(), { default: ["a"] }), given(["b"]))).toEqual(["b"]);
    expect(load(t.map(t.integer(), { default: { a: 1 } }), given({ b: 2 }))).toEqual({ b: 2 });
  });

  it("keep a map's keys exactly", () => {
    const document =
      '{"x": {"eu.example": 1, "X-Trace": 2, "x_trace": 3, "constructor": 4, "__proto__": 5}}';
    const config = storeOf(t.map(t.integer()), text(document, json));
    config.entries.x.modify((draft) => void draft["X-Trace"]++);
    expect(Object.entries(config.value.x)).toEqual([
      ["eu.example", 1],
      ["X-Trace", 3],
      ["x_trace", 3],
      ["constructor", 4],
      ["__proto__", 5],
    ]);
    expect(Object.getPrototypeOf(config.value.x)).toBe(Object.prototype);
    expect(Object.keys(config.toJSON().x)).toContain("__proto__");
  });

  it("place a problem at its item", () => {
    const servers = t.list(table({ host: t.string(), port: t.port({ default: 80 }) }));
    const { issues } = failure(() =>
      load(servers, doc('[[x]]\nhost = "a"\nport = -1\n[[x]]\nport = 1')),
    );
    expect(issues).toMatchObject([
      { code: "invalid", path: "x.0.port", line: 3 },
      { code: "missing", path: "x.1.host", line: 4 },
    ]);
  });

  it("take a YAML key with nothing under it as empty", () => {
    for (const [field, empty] of [
      [t.list(t.string()), []],
      [t.map(t.string()), {}],
      [table({}), {}],
    ]) {
      expect(load(field, text("x:\n  # none yet\n", yaml))).toEqual(empty);
    }
    expect(() => load(t.list(t.string()), text("x: null", yaml))).toThrow(
      "expected a list, got null",
    );
  });
});

describe("optional", () => {
  const tls = table({ cert: t.string(), strict: t.boolean({ default: true }) });

  it("requires a table's fields only once it is given", () => {
    expect(load(t.optional(tls))).toBeUndefined();
    expect(messages(() => load(t.optional(tls), vars({ APP_X_STRICT: "no" })))).toEqual([
      "x.cert is required. Set APP_X_CERT.",
    ]);
  });

  it("is cleared by null, which also ends the merge", () => {
    expect(load(t.optional(tls), given({ cert: "a" }), given(null))).toBeUndefined();
    expect(
      load(t.optional(tls), given({ strict: false }), given(null), given({ cert: "b" })),
    ).toEqual({ cert: "b", strict: true });
  });

  it("keeps the rest of its default when a source gives a part", () => {
    expect(load(t.optional(tls, { default: { cert: "a" } }), given({ strict: false }))).toEqual({
      cert: "a",
      strict: false,
    });
  });

  it("has the options of the field inside", () => {
    const field = t.optional(t.integer({ default: 1, env: "N", key: "n" }));
    expect([load(field), load(field, vars({ N: "2" })), load(field, doc("n = 3"))]).toEqual([
      1, 2, 3,
    ]);
  });
});

describe("union", () => {
  const backend = t.union("kind", {
    disk: table({ dir: t.string(), sync: t.boolean({ default: false }) }),
    inMemory: table({ size: t.integer({ default: 1 }) }),
  });
  const disk = given({ kind: "disk", dir: "a" });

  it.each([
    [
      "the same tag merges",
      [disk, given({ Kind: "DISK", sync: true })],
      { kind: "disk", dir: "a", sync: true },
    ],
    ["no tag merges", [disk, vars({ APP_X_DIR: "b" })], { kind: "disk", dir: "b", sync: false }],
    ["another tag replaces", [disk, given({ kind: "in_memory" })], { kind: "inMemory", size: 1 }],
    [
      "the tag may come last",
      [given({ dir: "a" }), vars({ APP_X_KIND: "disk" })],
      { kind: "disk", dir: "a", sync: false },
    ],
  ])("%s", (_name, sources, value) => {
    expect(load(backend, ...sources)).toEqual(value);
  });

  it("fills in from its default for a source with no tag", () => {
    const field = backend.with({ default: { kind: "disk", dir: "a" } });
    expect(load(field, given({ sync: true }))).toEqual({ kind: "disk", dir: "a", sync: true });
  });

  it.each([
    [{ dir: "a" }, 'x.kind is required. Set it to "disk" or "inMemory".'],
    [
      { kind: "dsk", dir: "a" },
      'x.kind: expected "disk" or "inMemory", got "dsk". Did you mean disk?',
    ],
    [{ kind: "constructor" }, 'x.kind: expected "disk" or "inMemory", got "constructor".'],
    [{ kind: "inMemory", dir: "a" }, "x.dir is not a setting."],
  ])("refuses %j", (data, message) => {
    expect(messages(() => load(backend, given(data)))).toEqual([message]);
  });

  it("nests in a map, and holds secrets", () => {
    const auth = t.map(
      t.union("type", { token: table({ value: t.secret(t.string()) }), none: table({}) }),
    );
    const value = load(
      auth,
      vars(
        { APP_X__ci__type: "token", APP_X__ci__value: "t", APP_X__web: '{"type":"none"}' },
        { allowSecrets: true },
      ),
    );
    expect([value.ci.value.reveal(), value.web]).toEqual(["t", { type: "none" }]);
  });
});

describe("custom", () => {
  class Color {
    #hex;
    constructor(hex) {
      if (!/^#\w+$/.test(hex)) throw new Error("not a colour");
      this.#hex = hex;
    }
    get hex() {
      return this.#hex;
    }
  }
  const color = t.custom({ from: t.string(), parse: (hex) => new Color(hex) });

  it("parses a source's value, and keeps code's as given", () => {
    const config = storeOf(color, given("#fff"));
    expect(config.value.x.hex).toBe("#fff");
    const black = new Color("#000");
    config.set("x", black);
    expect([config.value.x === black, Object.isFrozen(black)]).toEqual([true, false]);
    expect(load(color, values({ x: black }))).toBe(black);
  });

  it("makes an issue of what parse throws, at its line", () => {
    for (const field of [color, t.custom({ parse: (hex) => new Color(hex) })]) {
      expect(failure(() => load(field, doc('\nx = "red"'))).issues).toMatchObject([
        { message: "x: not a colour.", line: 2 },
      ]);
    }
  });

  it("parses the merged value of a table", () => {
    const parse = vi.fn(({ w, h }) => w * h);
    const area = t.custom({ from: table({ w: t.integer(), h: t.integer({ default: 2 }) }), parse });
    expect(load(area, given({ w: 3 }), vars({ APP_X_H: "5" }))).toBe(15);
    expect(messages(() => load(area, given({ w: "x" })))).toHaveLength(1);
    expect(parse).toHaveBeenCalledTimes(1);
  });

  it("wakes nobody for the same input, or for a value that equals says is the same", async () => {
    const source = memory({ x: "#fff" });
    const config = storeOf(color, source);
    const told = follow(config);
    await config.reload();
    expect(told).not.toHaveBeenCalled();
    source.data.x = "#000";
    await config.reload();
    expect(told).toHaveBeenCalledTimes(1);

    for (const options of [{ equals: (a, b) => a.hex === b.hex }, { format: ({ hex }) => hex }]) {
      const compared = storeOf(color.with(options), given("#fff"));
      const before = compared.value;
      compared.set("x", new Color("#fff"));
      expect(compared.value).toBe(before);
    }
  });

  it("can be a Set, in a draft too", () => {
    const config = storeOf(
      t.custom({
        from: t.list(t.string()),
        parse: (items) => new Set(items),
        format: (set) => [...set],
      }),
      given("a"),
    );
    config.modify(({ x }) => void x.add("b"));
    expect(config.value.x).toEqual(new Set(["a", "b"]));
    expect(config.toJSON()).toEqual({ x: ["a", "b"] });
  });

  it("loads from values as itself or as its JSON", () => {
    const point = t.custom({
      parse: (raw) => ({ at: raw.split(",").map(Number) }),
      format: ({ at }) => at.join(),
    });
    for (const x of ["1,2", { at: [1, 2] }])
      expect(load(point, values({ x }))).toEqual({ at: [1, 2] });
    expect(load(t.custom({ parse: (n) => n * 2 }), values({ x: 2 }))).toBe(2);
  });
});

describe.each([
  [
    "zod",
    z.object({ retries: z.number().min(0), name: z.string().default("x") }),
    z.string().transform((word) => `${word}!`),
  ],
  [
    "valibot",
    v.object({ retries: v.pipe(v.number(), v.minValue(0)), name: v.optional(v.string(), "x") }),
    v.pipe(
      v.string(),
      v.transform((word) => `${word}!`),
    ),
  ],
])("schema with %s", (_name, policy, shout) => {
  it("gives the frozen output, from data or from JSON text", () => {
    for (const source of [doc("x.retries = 1"), vars({ APP_X: '{"retries": 1}' })]) {
      const value = load(t.schema(policy), source);
      expect([value, Object.isFrozen(value)]).toEqual([{ retries: 1, name: "x" }, true]);
    }
  });

  it("places each of its issues", () => {
    const { issues } = failure(() => load(t.schema(policy), doc("[x]\nretries = -1\nname = 1")));
    expect(issues).toMatchObject([
      { path: "x.retries", line: 2 },
      { path: "x.name", line: 3 },
    ]);
    expect(failure(() => load(t.schema(policy))).issues).toMatchObject([{ code: "missing" }]);
  });

  it("transforms each input once, and remembers it", () => {
    const config = storeOf(t.list(t.schema(shout)), given(["a"]));
    config.set("x", ["a", "b"]);
    config.entries.x.modify((list) => void list.reverse());
    expect(config.value.x).toEqual(["b!", "a!"]);
    expect(config.toJSON()).toEqual({ x: ["b", "a"] });
    expect(() => config.entries.x.modify((list) => void list.push("c"))).toThrow("Use set");
  });

  it("checks only the merged input where it merges", () => {
    expect(
      load(t.schema(policy, { combine: "merge" }), given({ name: "n" }), given({ retries: 2 })),
    ).toEqual({ name: "n", retries: 2 });
  });
});

describe("unknown", () => {
  it("copies, freezes and shares", () => {
    const data = { a: [1], b: { c: null } };
    const config = storeOf(t.unknown(), values({ x: data }));
    const before = config.value.x;
    config.set("x", { ...data, a: [2] });
    expect([
      Object.isFrozen(data),
      Object.isFrozen(before.b),
      config.value.x.b === before.b,
    ]).toEqual([false, true, true]);
  });

  it("refuses data that contains itself", () => {
    const loop = {};
    Object.assign(loop, { a: loop, b: loop });
    expect(failure(() => load(t.unknown(), values({ x: loop }))).issues).toMatchObject([
      { code: "limit" },
    ]);
  });
});

it("refuses code that is asynchronous", () => {
  const fields = [
    t.integer({ validate: async () => "no" }),
    t.custom({ parse: async () => 1 }),
    t.schema(z.number().refine(async () => true)),
  ];
  for (const x of fields)
    expect(() => createStore(table({ x }), { sources: [given(1)] })).toThrow(TypeError);
});
