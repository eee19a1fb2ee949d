import { createStore, env, t, table } from "setpoint";
import { expect, test, vi } from "vitest";
import { failure } from "../support/config.js";

const Tls = table({ cert: t.string(), port: t.port() });
const Proxied = table({ via: t.string(), port: t.port({ default: 3128 }) });
const tls = { cert: "a.pem", port: 1 };
const load = (App, vars) => createStore(App, { sources: [env({ prefix: "", vars })] });

test.each([
  ["its own function", table({ tls: t.oneOf([false, Tls], { default: () => tls }) })],
  [
    "an optional's function",
    table({ tls: t.optional(t.oneOf([false, Tls]), { default: () => tls }) }),
  ],
  ["a table's function", table({ tls: t.oneOf([false, Tls]) }, { default: () => ({ tls }) })],
  [
    "a default under a fallback",
    table({ tls: t.oneOf([false, Tls], { default: tls }) }, { fallbacks: { tls: () => false } }),
  ],
])("%s fills in a table that is given in part", (_, App) => {
  expect(load(App, { TLS_PORT: "2" }).value).toEqual({ tls: { cert: "a.pem", port: 2 } });
});

test("a function's result fills only a table of its form, and is worked out once", () => {
  const given = vi.fn(() => tls);
  const App = table({ tls: t.oneOf([Proxied, Tls], { default: given }) });
  const config = load(App, {});
  config.set("tls", { via: "b" });
  expect(config.value.tls).toEqual({ via: "b", port: 3128 });
  expect(given).toHaveBeenCalledTimes(1);

  const Off = table({ tls: t.oneOf([false, Tls], { default: () => false }) });
  expect(failure(() => load(Off, { TLS_PORT: "2" })).issues).toMatchObject([
    { code: "missing", path: "tls.cert" },
  ]);
});

test("a table with fallbacks is refused, also beside one with the same field", () => {
  const Linked = table({ port: t.port() }, { fallbacks: { port: () => 1 } });
  const others = [false, Tls, t.list(t.port()), t.map(t.port())];
  for (const other of others) {
    expect(() => t.oneOf([other, Linked])).toThrow(/with fallbacks cannot be inside/);
    expect(() => t.oneOf([Linked, other])).toThrow(/with fallbacks cannot be inside/);
  }
  expect(() => t.oneOf([Tls, t.list(t.port()), Linked, Tls])).toThrow(/with fallbacks/);
  expect(() => t.union("kind", { a: Linked, b: Tls })).toThrow(/with fallbacks/);
});
