import { ConfigError, createStore, type Issue, t, table, text, values } from "setpoint";
import { dotenv, ini, json } from "setpoint/formats";
import { expect, test } from "vitest";

const App = table({ port: t.port({ default: 80 }), list: t.list(t.integer(), { default: [] }) });

const lines = (count: number, line: (index: number) => string): string =>
  Array.from({ length: count }, (_, index) => `${line(index)}\n`).join("");

function errorOf(run: () => unknown): ConfigError {
  try {
    run();
  } catch (error) {
    if (error instanceof ConfigError) return error;
    throw error;
  }
  throw new Error("It loaded.");
}

const unknownKeys = (count: number) => lines(count, (index) => `key${index} = 1`);

test("a thousand errors are all collected", () => {
  const error = errorOf(() => createStore(App, { sources: [text(unknownKeys(1000), ini)] }));
  expect(error.issues).toHaveLength(1000);
  expect(error.message).toMatch(/^1000 problems.*and 950 more\.$/s);
});

test.each([
  ["unknown keys", text(unknownKeys(30_000), ini)],
  ["wrong values", text(JSON.stringify({ list: new Array(30_000).fill("x") }), json)],
  [
    "unknown variables",
    text(
      lines(30_000, (index) => `APP_K${index}=1`),
      dotenv,
      { prefix: "APP", unknownKeys: "error" },
    ),
  ],
])("after a thousand %s, one last issue says that there are more", (_name, source) => {
  const error = errorOf(() => createStore(App, { sources: [source] }));
  expect(error.issues).toHaveLength(1001);
  expect(error.issues.at(-1)).toEqual({
    code: "limit",
    path: "",
    message: "There are more than 1000 problems. Mend these to see the others.",
  });
  expect(error.message).toMatch(/^More than 1000 problems.*and many more\.$/s);
});

test.each([{ unknownKeys: "warn" }, { forgiving: true }] as const)(
  "with %o, warnings stop at a thousand and the values load",
  (options) => {
    const warnings: Issue[] = [];
    const source = { ...text(`${unknownKeys(3000)}port = 81`, ini), ...options };
    const config = createStore(App, {
      sources: [source],
      onWarning: (issue) => warnings.push(issue),
    });
    expect(config.value.port).toBe(81);
    expect(warnings).toHaveLength(1001);
    expect(warnings.at(-1)?.message).toContain("more than 1000 warnings");
  },
);

test("a flood of warnings hides no error", () => {
  const sources = [text(`${unknownKeys(3000)}port = x`, ini, { unknownKeys: "warn" })];
  const error = errorOf(() => createStore(App, { sources, onWarning() {} }));
  expect(error.issues).toMatchObject([{ code: "invalid", path: "port", line: 3001 }]);
});

test("a flood of ignored reports hides no other", () => {
  const load = (context) => {
    for (let index = 0; index < 3000; index++)
      context.report({ code: "unknown", message: `${index}` });
    context.report({ code: "source", message: "It is broken." });
  };
  const sources = [{ name: "own", load, unknownKeys: "ignore" as const }];
  expect(errorOf(() => createStore(App, { sources })).issues).toMatchObject([{ code: "source" }]);
});

test("no rule is given a value whose error was not collected", () => {
  const seen: unknown[] = [];
  const Ruled = table({
    list: t.list(t.integer()),
    later: t.list(t.integer(), { validate: (value) => void seen.push(value) }),
  });
  const sources = [values({ list: new Array(2000).fill("x"), later: ["x"] })];
  expect(errorOf(() => createStore(Ruled, { sources })).issues).toHaveLength(1001);
  expect(seen).toEqual([]);
});
