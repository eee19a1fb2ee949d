import { createStore, t, table } from "setpoint";
import { args } from "setpoint/node";
import { toExample, toMarkdown } from "setpoint/tools";
import { expect, onTestFinished, test, vi } from "vitest";

const App = table({
  tls: t.oneOf([false, table({ cert: t.string() })], { default: false }),
  origins: t.oneOf(["*", t.list(t.url())]),
  wait: t.duration({ unit: "ms" }),
  heap: t.bytes({ base: 1024 }),
});

test("--help names each form of a setting, and the unit of a bare number", () => {
  const write = vi.spyOn(process.stdout, "write").mockImplementation(() => true);
  vi.spyOn(process, "exit").mockImplementation(() => {});
  onTestFinished(() => vi.restoreAllMocks());
  expect(() => createStore(App, { sources: [args({ argv: ["--help"] })] })).toThrow("required");
  expect(write.mock.calls.join("").match(/--\S+ <.*>/g)).toEqual([
    "--tls <false|table>",
    "--tls-cert <string>",
    "--origins <*|list of url>",
    "--wait <duration or milliseconds>",
    "--heap <bytes in powers of 1024>",
  ]);
});

test("a setting that is false or a table has its own variable and default in the documents", () => {
  expect(toMarkdown(App, { envPrefix: "APP" })).toContain("| `false` | `APP_TLS` | `--tls` |");
  expect(toExample(App, "toml")).toContain("Default: false. Type: false | table.");
});
