import { inspect } from "node:util";
import fc from "fast-check";
import { createStore, Secret, t, table, text, values } from "setpoint";
import { dotenv, ini, json, json5, toml, yaml } from "setpoint/formats";
import { args } from "setpoint/node";
import { expect, it } from "vitest";
import { z } from "zod";
import { doc, failure, follow, load, messages, storeOf, vars } from "../support/config.js";

const allow = { allowSecrets: true };
const printed = (value) => inspect(value, { depth: 20, showHidden: true });

it("prints as [secret] in every way, and only reveal gives it", () => {
  const config = storeOf(t.secret(t.string()), vars({ APP_X: "hunter2" }, allow));
  const secret = config.get("x");
  expect(secret).toBeInstanceOf(Secret);
  expect(secret.reveal()).toBe("hunter2");
  expect([`${secret}`, JSON.stringify(secret), inspect(secret)]).toEqual([
    "[secret]",
    '"[secret]"',
    "[secret]",
  ]);
  expect(config.toJSON()).toEqual({});
  for (const holder of [
    config,
    config.value,
    config.entries,
    config.explain("x"),
    vars({ APP_X: "hunter2" }),
  ]) {
    expect(printed(holder) + inspect(holder, { customInspect: false, depth: 20 })).not.toContain(
      "hunter2",
    );
  }
});

it("wraps a whole table, which merges as usual", () => {
  const login = t.secret(
    table({ user: t.string({ default: "app" }), password: t.string(), pin: t.integer() }),
  );
  const secret = load(login, doc("x.pin = 1", allow), vars({ APP_X_PASSWORD: "p" }, allow));
  expect(secret.reveal()).toEqual({ user: "app", password: "p", pin: 1 });
});

it("is written plain or wrapped, and compared by what is inside", () => {
  const config = storeOf(t.secret(t.list(t.string()), { default: ["a"] }));
  const told = follow(config);
  config.set("x", new Secret(["a"]));
  expect(told).not.toHaveBeenCalled();
  config.set("x", ["b"]);
  expect(config.get("x").reveal()).toEqual(["b"]);
});

it("is refused from a source without leave, even a shadowed one", () => {
  const { issues } = failure(() =>
    load(t.secret(t.string()), doc('x = "a"'), vars({ APP_X: "b" }, allow)),
  );
  expect(issues).toMatchObject([{ code: "secret", source: "app.toml", line: 1 }]);
  const nested = t.list(table({ key: t.secret(t.string()) }));
  expect(failure(() => load(nested, values({ x: [{ key: "k" }] }))).issues).toMatchObject([
    { code: "secret", path: "x.0.key" },
  ]);
});

it("leaves secrets out of toJSON at any depth", () => {
  const key = t.secret(t.string());
  const App = table({
    keys: t.list(key),
    byName: t.map(key),
    users: t.list(table({ name: t.string(), key })),
  });
  const config = createStore(App, {
    sources: [values({ keys: ["k"], byName: { a: "k" }, users: [{ name: "n", key: "k" }] }, allow)],
  });
  expect(config.toJSON()).toEqual({ byName: {}, users: [{ name: "n" }] });
});

it("keeps the app's message, less what it quotes", () => {
  const field = t.secret(
    t.string({ validate: (key) => `${key.slice(0, 6).toUpperCase()} is a test key` }),
  );
  expect(messages(() => load(field, vars({ APP_X: "sk_live_123" }, allow)))).toEqual([
    "x: [secret] is a test key.",
  ]);
});

it("shows no generated secret in any error or warning", () => {
  const quote = (value) => `bad: ${inspect(value)}`;
  const explode = (value) => {
    throw new Error(Buffer.from(String(value)).toString("hex") + value);
  };
  const key = t.secret(t.string());
  const rawParser = { parse: (content) => JSON.parse(content) };
  const mistakes = (s) => [
    ...[
      t.integer(),
      t.enum(["a"]),
      t.duration(),
      t.url(),
      t.date(),
      t.map(t.integer()),
      t.list(t.port()),
      t.string({ max: 1 }),
    ].map((inner) => [t.secret(inner), vars({ APP_X: s }, allow)]),
    [key, vars({ APP_X: s })],
    [key, vars({ APP_XX: s, APP_X_FILE: s }, allow)],
    [key, doc(`xx = "${s}"`, allow)],
    [key, text(`{x:${s}}`, yaml, allow)],
    [key, args({ argv: ["--xx", s] })],
    [key, args({ argv: [`--xx=${s}`, s, "--x", `--${s}`], ...allow })],
    [t.secret(t.map(t.integer())), vars({ [`APP_X__${s}`]: "no" }, allow)],
    [t.secret(table({ a: t.string() })), doc(`x.${s} = 1`, allow)],
    [table({ key }), doc(`x = "${s}"`, allow)],
    [table({ key }), vars({ APP_X: `{"key": "${s}",}` }, allow)],
    [table({ key }, { validate: (x) => quote(x.key.reveal()) }), vars({ APP_X_KEY: s }, allow)],
    [t.secret(t.string({ validate: quote })), vars({ APP_X: s }, allow)],
    [key.with({ validate: (x) => explode(x.reveal()) }), vars({ APP_X: s }, allow)],
    [t.secret(t.custom({ parse: explode })), vars({ APP_X: s }, allow)],
    [t.custom({ from: key, parse: (x) => explode(x.reveal()) }), vars({ APP_X: s }, allow)],
    [
      t.secret(t.schema(z.string().refine(() => false, { error: ({ input }) => quote(input) }))),
      vars({ APP_X: s }, allow),
    ],
    [t.secret(t.schema(z.strictObject({}))), doc(`x.${s} = 1`, allow)],
    [t.url({ protocols: ["https"] }), vars({ APP_X: `ftp://me:${s}/#@host` })],
    [key, text(`{"x": ${s}}`, rawParser, allow)],
    [key, { name: "own", load: () => JSON.parse(s) }],
    ...[toml, json, json5, yaml, ini, dotenv].map((format) => [
      key,
      text(`x = "${s}\n[${s}: {`, format, allow),
    ]),
  ];
  fc.assert(
    fc.property(fc.stringMatching(/^Z[g-y]{3}[0-9][G-Y]{3}[0-9a-z]{4}$/), (secret) => {
      for (const [field, source] of mistakes(secret)) {
        const warnings = [];
        const error = failure(() =>
          createStore(table({ x: field }), {
            sources: [source],
            onWarning: (issue) => warnings.push(issue),
          }),
        );
        expect(printed([error, error.issues, warnings]).toLowerCase()).not.toContain(
          secret.slice(0, 6).toLowerCase(),
        );
      }
    }),
    { seed: 7, numRuns: 10 },
  );
});

it.each([
  [dotenv, "PORT=80 TOKEN=hunter2"],
  [dotenv, 'PORT="80\nTOKEN=hunter2"'],
  [yaml, "port: 80\n  token:hunter2"],
])("does not quote a secret that ran into the value before it (%#)", (format, content) => {
  const App = table({ port: t.port(), token: t.secret(t.string(), { default: "" }) });
  const error = failure(() => createStore(App, { sources: [text(content, format, allow)] }));
  expect(error.message).toMatch(/port: expected a port .*got "80.*token[=:]…"/i);
  expect(printed(error)).not.toContain("hunter2");
});

it.each([
  [t.map(table({ role: t.string() })), "APP_X__hunter2__ROL"],
  [table({ role: t.string() }), "APP_X_hunter2"],
])("does not name a stray variable inside a secret (%#)", (inner, name) => {
  const source = vars({ [name]: "1" }, { ...allow, unknownKeys: "error" });
  const [issue] = failure(() => load(t.secret(inner), source)).issues;
  expect(issue).toMatchObject({
    key: "APP_X_[secret]",
    message: "APP_X_[secret] is not a setting.",
  });
});

it("does not name the key of a secret map in a flag that lacks its value", () => {
  const source = args({ argv: ["--x.hunter2"], ...allow });
  const error = failure(() => load(t.secret(t.map(t.integer())), source));
  expect(error.message).toContain("--x.[secret] needs a value");
  expect(printed(error)).not.toContain("hunter2");
});

it.each([
  [t.url({ protocols: ["https"] }), "postgres://db/app?user=me&password=hunter2&ssl=1"],
  [t.url(), "admin:hunter2@db.internal/app"],
  [t.map(t.integer()), { "redis://me:hunter2@db": "many" }],
])("masks a URL's password wherever an issue has it (%#)", (field, x) => {
  const error = failure(() => load(field, text(JSON.stringify({ x }), json)));
  expect(error.message).toContain("[secret]");
  expect(printed([error, error.issues])).not.toContain("hunter2");
});
