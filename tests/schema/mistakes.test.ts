import { createStore, env, http, t, table, text, values } from "setpoint";
import { query, storage } from "setpoint/browser";
import { etcd } from "setpoint/etcd";
import { toml } from "setpoint/formats";
import { args, cached, directory, file } from "setpoint/node";
import { runCli, toExample, toJsonSchema, toMarkdown } from "setpoint/tools";
import { expect, it } from "vitest";
import { load, messages, storeOf } from "../support/config.js";

// What only TypeScript would otherwise catch.

const App = table({ port: t.port({ default: 1 }) });
const url = (name) => table({ url: t.string({ env: name }) });

it.each([
  [() => createStore(App, [values({})]), "The options must be an object, not a list."],
  [() => createStore(App, { source: [] }), "source is not an option here. Did you mean sources?"],
  [() => createStore(App, { sources: values({}) }), "sources must be a list"],
  [() => createStore(App, { watch: "yes" }), 'watch must be true or false, not "yes".'],
  [() => text("", toml, { maxBytes: 0 }), "maxBytes must be a number above 0."],
  [() => env({ prefix: "", format: "toml" }), "A format is an object with parse(text)"],
  [() => toJsonSchema(App, { keycase: "snake" }), "Did you mean keyCase?"],
  [() => toMarkdown(App, { prefix: "APP" }), "prefix is not an option here."],
  [() => toExample(App, "dotenv", { envPrefix: true }), "envPrefix must be a string"],
  [() => table({ db: { host: t.string() } }), "but is a plain object."],
  [() => storage({ area: "session" }), "storage takes a key"],
  [() => t.port(8080), "The options must be an object, not 8080."],
  [() => t.port({ defualt: 5 }), "defualt is not an option here. Did you mean default?"],
  [() => t.port({ constructor: 5 }), "constructor is not an option here."],
  [() => table({}, { onchange() {} }), "Did you mean onChange?"],
  [() => t.optional(t.port(), { env: true }), "env must be a string, a list, or false, not true."],
  [() => t.list(t.port(), { combine: "append" }), '"merge", "keep", or a function, not "append"'],
  [() => t.url({ protocols: "https" }), "protocols must be a list"],
  [() => t.secret(t.string(), { min: 32 }), "min is not an option here."],
  [() => t.email({ pattern: /a/ }), "pattern is not an option here."],
  [() => load(t.port({ flag: { shrot: "p" } }), args({ argv: [] })), "Did you mean short?"],
  [() => t.integer({ min: 5, max: 1 }), "min (5) is above max (1)."],
  [() => t.union("kind"), "t.union takes the name of its tag and the tables"],
  [() => t.union("kind", { a: url("A"), b: url("B") }), "share the field url"],
  [() => t.secret(t.string({ onChange() {} })), "so move it there"],
  [() => load(t.port({ default: 1, validate: (n) => n > 0 })), "x: validate must return a message"],
  [() => createStore(App).modify({ port: 2 }), "modify takes a function."],
])("throws a TypeError for mistake %#", (run, message) => {
  expect(run).toThrow(TypeError);
  expect(run).toThrow(message);
});

it.each([
  (options) => values({}, options),
  (options) => text("", toml, options),
  (options) => env({ prefix: "APP", ...options }),
  (options) => http("http://127.0.0.1/app.json", options),
  (options) => file("app.toml", options),
  (options) => directory("secrets", options),
  (options) => args(options),
  (options) => cached(values({}), "cache.json", options),
  (options) => storage("settings", options),
  (options) => query([], options),
  (options) => etcd({ getAll() {} }, { prefix: "/app", ...options }),
])("checks the options of built-in source %#", (source) => {
  expect(() => source({ optinal: true })).toThrow(
    "optinal is not an option here. Did you mean optional?",
  );
  expect(() => source({ allowSecrets: "no" })).toThrow("allowSecrets must be true or false");
  expect(source({ name: "mine", optional: true, mountAt: undefined }).name).toBe("mine");
});

it("does not quote text that was given in place of variables or arguments", () => {
  expect(() => env({ prefix: "", vars: "TOKEN=hunter2" })).toThrow(/^vars must be an object\.$/);
  expect(() => args({ argv: "--token hunter2" })).toThrow(/^argv must be a list of words\.$/);
});

it.each([
  [t.map(t.port(), { default: {} }), new Map(), "got an instance of Map."],
  [t.map(t.string(), { default: {} }), process.env, "got an object that is not plain."],
  [t.port({ default: 1 }), 5n, "got 5. That is a bigint."],
])("says what it got in place of plain data", (field, value, message) => {
  expect(messages(() => storeOf(field).set("x", value))[0]).toContain(message);
});

it("keeps a secret table's invalid default out of the error", () => {
  const login = table({ password: t.string({ min: 20 }) });
  const options = { default: { password: "hunter2" } };
  for (const declare of [() => t.secret(login, options), () => t.secret(login).with(options)]) {
    expect(declare).toThrow(/^Invalid default for password: .* got "\[secret\]"\.$/);
  }
});

it("checks the options of a load on the command line too", async () => {
  const checking = runCli({ table: App, unknownKeys: "typo" }, ["check"]);
  await expect(checking).rejects.toThrow("unknownKeys must be");
});
