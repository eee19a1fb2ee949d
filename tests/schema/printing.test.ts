import { inspect } from "node:util";
import { createStore, env, http, type Setting, t, table, text, values } from "setpoint";
import { dotenv, toml } from "setpoint/formats";
import { args, file } from "setpoint/node";
import { expect, test } from "vitest";

const SECRET = "hunter2-swordfish";

/** Every way in which a log may print a value. */
function printed(value: unknown): string {
  const seen = new Set<unknown>();
  const json = JSON.stringify(value, (_key, part) => {
    if (typeof part !== "object") return part;
    return seen.has(part) ? undefined : seen.add(part) && part;
  });
  const deep = { depth: Infinity, maxStringLength: Infinity };
  return [
    json,
    inspect(value, deep),
    inspect(value, { ...deep, showHidden: true, customInspect: false }),
  ].join();
}

const FIELDS = {
  "on the secret": t.secret(t.string(), { default: SECRET }),
  "inside the secret": t.secret(t.string({ default: SECRET })),
  "given later": t.secret(t.string()).with({ default: SECRET }),
  "of a table": table({ token: t.secret(t.string()) }, { default: { token: SECRET } }),
  "of a table, beside a function": table(
    { inner: table({ token: t.secret(t.string(), { default: SECRET }) }) },
    { default: () => ({}) },
  ),
  "in a secret table": t.secret(table({ token: t.string({ default: SECRET }) })),
  "of a list": t.list(t.secret(t.string()), { default: [SECRET] }),
  "of a map": t.map(t.secret(t.string()), { default: { a: SECRET } }),
  "of an optional": t.optional(t.secret(t.string()), { default: SECRET }),
  "in a union": t.union(
    "kind",
    { a: table({ token: t.secret(t.string(), { default: SECRET }) }) },
    { default: { kind: "a" } },
  ),
};

test.each(Object.entries(FIELDS))("a default %s is not printed", (_name, field) => {
  const App = table({ field, port: t.port({ default: 80 }) });
  const settings: Setting[] = [];
  const collect = (setting: Setting): void => {
    settings.push(setting);
    setting.members?.forEach(collect);
  };
  const config = createStore(App, {
    sources: [{ name: "own", load: (context) => collect(context.table) }],
  });
  let error: unknown;
  try {
    createStore(App, { sources: [values({ port: "x" })] });
  } catch (thrown) {
    error = thrown;
  }

  expect(error).toBeInstanceOf(Error);
  for (const shown of [field, App, settings, error, config, config.entries.field]) {
    expect(printed(shown)).not.toContain(SECRET);
  }
  const options = settings.map((setting) => setting.options);
  expect(JSON.stringify(options) + inspect(options, { depth: Infinity })).not.toContain(SECRET);
});

test("a source can still ask for the default", () => {
  let given: unknown;
  const load = (context) => {
    given = context.table.members[0].options.default;
  };
  createStore(table({ token: FIELDS["on the secret"] }), { sources: [{ name: "own", load }] });
  expect(given).toBe(SECRET);
});

test.each([
  ["values", () => values({ token: SECRET })],
  ["text", () => text(`token = "${SECRET}"`, toml)],
  ["text with references", () => text("", dotenv, { expand: { vars: { TOKEN: SECRET } } })],
  ["file with references", () => file("app.toml", { expand: { vars: { TOKEN: SECRET } } })],
  ["env", () => env({ prefix: "APP", vars: { APP_TOKEN: SECRET } })],
  ["args", () => args({ argv: ["--token", SECRET] })],
  ["http", () => http(`http://127.0.0.1/a.json?key=${SECRET}`, { headers: { "x-key": SECRET } })],
])("printing the source %s shows none of its data", (_name, source) => {
  expect(printed(source())).not.toContain(SECRET);
});
