import { createStore, fork, t, table, values } from "setpoint";
import { afterEach, describe, expect, test, vi } from "vitest";
import { z } from "zod";

const App = table({
  retry: t.schema(
    z.object({
      times: z.number(),
      wait: z.number().transform((seconds) => seconds * 1000),
      limit: z.number().optional(),
    }),
  ),
  extra: t.unknown(),
  route: t.custom({
    from: t.string(),
    parse: (text) => ({ names: text.split("/") }),
    format: ({ names }) => names.join("/"),
  }),
  home: t.custom({ from: t.string(), parse: (text) => new URL(text) }),
  id: t.oneOf([t.integer(), t.string()], { default: "5" }),
  proxy: t.optional(table({ host: t.string({ default: "p" }) })),
  ports: t.optional(t.list(t.port())),
  tokens: t.map(t.secret(t.string()), { default: { a: "hunter2" } }),
});

function open() {
  const data = {
    retry: { times: 1, wait: 2 },
    extra: { n: 1, text: "007", list: [1, 2] },
    route: "a/b",
    home: "https://example.com/",
  };
  return createStore(App, { sources: [values(data as never)] });
}

/** The entry of `t.unknown`, whose parts have no types. */
interface Loose {
  at(key: string | number): Loose;
  set(input: unknown): void;
  setText(text: string): void;
  toText(): string;
}

describe("a part of a parsed value", () => {
  test("is set without transforming the others again", () => {
    const { retry } = open().entries;
    retry.at("times").set(3);
    expect(retry.value).toEqual({ times: 3, wait: 2000 });
    retry.at("limit").setText("9");
    expect(retry.value).toEqual({ times: 3, wait: 2000, limit: 9 });
    retry.at("wait").setText("5");
    expect(retry.value).toEqual({ times: 3, wait: 5000, limit: 9 });
    expect(retry.at("wait").toText()).toBe("5");
  });

  test("is refused where the input of a transform is not known", () => {
    const wait = z.number().transform((seconds) => seconds * 1000);
    const schema = z.object({ times: z.number(), wait }).prefault({ times: 1, wait: 2 });
    const { retry } = createStore(table({ retry: t.schema(schema) })).entries;
    expect(() => retry.at("times").set(3)).toThrow("its schema transforms this");
    expect(retry.value).toEqual({ times: 1, wait: 2000 });
  });

  test("takes text inside a custom value", () => {
    const { route } = open().entries;
    route.at("names").at(0).setText("7");
    expect(route.value).toEqual({ names: ["7", "b"] });
    expect(() => route.at("names").setText("a")).toThrow("expected JSON of the type object");
    expect(() => route.at("names").at(5).set("x")).toThrow("the next index is 2");
  });

  test("cannot turn an instance into a record", () => {
    const { home } = open().entries;
    expect(() => (home as unknown as Loose).at("host").set("b")).toThrow("cannot be set alone");
    expect(home.value.href).toBe("https://example.com/");
  });
});

describe("a part of unknown data", () => {
  test("keeps its type through text", () => {
    const config = open();
    const extra = config.entries.extra as unknown as Loose;
    extra.at("n").setText("2");
    extra.at("text").setText("008");
    extra.at("list").setText("[3]");
    expect(config.get("extra")).toEqual({ n: 2, text: "008", list: [3] });
    extra.setText('{"big":12345678901234567890}');
    expect(config.get("extra")).toEqual({ big: 12345678901234567890n });
    expect(() => extra.setText('{"big":')).toThrow("extra: this is not valid JSON.");
  });

  test("is removed by undefined, and a name is no index", () => {
    const config = open();
    const extra = config.entries.extra as unknown as Loose;
    extra.at("n").set(undefined);
    expect(() => extra.at("list").at("x").set(9)).toThrow("cannot be set alone");
    expect(config.get("extra")).toStrictEqual({ text: "007", list: [1, 2] });
  });
});

test("a write to a part of something absent makes no table by clearing, and no gap", () => {
  const { proxy, ports } = open().entries;
  proxy.at("host").set(undefined);
  expect(() => ports.at(2).set(80)).toThrow("the next index is 0");
  expect([proxy.value, ports.value]).toEqual([undefined, undefined]);
});

describe("text", () => {
  test("that a form sends back as shown changes nothing", () => {
    const config = open();
    const form = fork(config);
    for (const entry of Object.values(form.entries)) entry.setText(entry.toText());
    expect(form.saveStatus.value.unsaved).toEqual([]);
    expect(form.get("id")).toBe("5");
    expect(form.entries.home.toText()).toBe("https://example.com/");
  });

  test("never makes a secret of the mark that stands for one", () => {
    const { tokens } = open().entries;
    tokens.at("gone").setText("[secret]");
    expect(() => tokens.at("a").setText("[secret]x")).toThrow("only stands for a secret");
    expect(() => tokens.setText('{"a":"[secret]"}')).toThrow("only stands for a secret");
    expect(Object.keys(tokens.value)).toEqual(["a"]);
    expect(tokens.value.a?.reveal()).toBe("hunter2");
  });
});

describe("an engine", () => {
  afterEach(() => void vi.unstubAllGlobals());

  test.each([["WeakRef"], ["FinalizationRegistry"], ["WeakRef", "FinalizationRegistry"]])(
    "that lacks a class for weak references has parts (%#)",
    async (...missing) => {
      // A fresh copy, as the package keeps the registry that it has made.
      vi.resetModules();
      const fresh = await import("setpoint");
      const Limits = fresh.table({ limits: fresh.t.map(fresh.t.integer(), { default: {} }) });
      for (const name of missing) vi.stubGlobal(name, undefined);
      const { limits } = fresh.createStore(Limits).entries;
      const part = limits.at("eu");
      part.set(1);
      expect(limits.at("eu")).toBe(part);
      expect(limits.value).toEqual({ eu: 1 });
    },
  );
});
