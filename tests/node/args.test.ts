import { createStore, t, table } from "setpoint";
import { args, env } from "setpoint/node";
import { expect, it, onTestFinished, vi } from "vitest";
import { doc, messages } from "../support/config.js";

const App = table({
  port: t.port({ default: 80, doc: "Port to listen on.", flag: { short: "p" } }),
  verbose: t.boolean({ default: false, flag: { short: "v" } }),
  color: t.boolean({ default: true, flag: { long: "plain", short: "q", invert: true } }),
  cache: t.boolean({ default: true }),
  offset: t.integer({ default: 0 }),
  tags: t.list(t.string(), { default: [] }),
  limits: t.map(t.integer(), { default: {} }),
  db: table({ maxIdle: t.integer({ default: 0 }) }),
  tls: t.optional(table({ cert: t.string() })),
  local: t.integer({ default: 0, flag: false }),
});
const read = (line) => createStore(App, { sources: [args({ argv: line.split(" ") })] }).value;

it.each([
  ["--db-max-idle 8", { db: { maxIdle: 8 } }],
  ["--db.maxIdle=8", { db: { maxIdle: 8 } }],
  ["--db.maxidle=8", { db: { maxIdle: 8 } }],
  ['--db {"maxIdle":8}', { db: { maxIdle: 8 } }],
  ["-p 1", { port: 1 }],
  ["-p1", { port: 1 }],
  ["-vp=1", { verbose: true, port: 1 }],
  ["-vq", { verbose: true, color: false }],
  ["--plain=no", { color: true }],
  ["--no-cache", { cache: false }],
  ["--no-cache --cache", { cache: true }],
  ["--cache=false", { cache: false }],
  ["--offset -5", { offset: -5 }],
  ["--port 1 --port 2 --", { port: 2 }],
  ["--tags a,b", { tags: ["a", "b"] }],
  ['--tags a --tags b,c --tags ["d,e"]', { tags: ["a", "b", "c", "d,e"] }],
  ["--tags=", { tags: [] }],
  ["--limits.eu.West 1", { limits: { "eu.West": 1 } }],
  ["--tls-cert=-a=b", { tls: { cert: "-a=b" } }],
])("reads %s", (line, value) => {
  expect(read(line)).toMatchObject(value);
});

it("sets nothing for an absent flag", () => {
  expect(
    createStore(App, { sources: [doc("cache = false"), args({ argv: [] })] }).get("cache"),
  ).toBe(false);
});

it.each([
  ["--prot 1", "--prot is not a flag. Did you mean --port?"],
  ["--local=1", "--local is not a flag. --help lists them."],
  ["--no-port", "--no-port is not a flag."],
  ["-x", "-x is not a flag."],
  ["-port 1", "Did you mean --port?"],
  ["—port 1", "typographic dash"],
  ["--port", "--port needs a value."],
  ["--port --cache", "--port needs a value."],
  ["--cache false", "Write --cache=false."],
  ["--plain=maybe", "expected true or false"],
  ["stray", '"stray" is not a flag'],
])("refuses %s", (line, message) => {
  expect(messages(() => read(line))).toEqual([expect.stringContaining(message)]);
});

it("collects positionals on request", () => {
  const source = args({ argv: ["a", "-v", "-", "-5", "--", "--port"], positionals: true });
  expect(createStore(App, { sources: [source] }).get("verbose")).toBe(true);
  expect(source.positionals).toEqual(["a", "-", "-5", "--port"]);
});

it("gives first letters on request", () => {
  const Small = table({
    name: t.string(),
    host: t.string(),
    next: t.optional(t.string(), { flag: { short: false } }),
  });
  expect(
    createStore(Small, { sources: [args({ argv: ["-n", "a", "-hb"], shorts: true })] }).value,
  ).toEqual({ name: "a", host: "b" });
});

it.each([
  [{ name: t.string(), number: t.string() }, "name and number both have the flag -n"],
  [
    { dbPool: t.string({ flag: { short: false } }), db: table({ pool: t.string() }) },
    "dbPool and db.pool both have the flag --db-pool",
  ],
  [{ help: t.string() }, "--help is taken"],
  [{ a: t.string({ flag: { short: "-a" } }) }, "one letter"],
  [{ a: t.string({ flag: { long: "--a" } }) }, "no dashes"],
  [{ a: t.string({ flag: { invert: true } }) }, "only for a boolean"],
])("throws for mistake %# in the declaration", (fields, message) => {
  const open = () => createStore(table(fields), { sources: [args({ argv: [], shorts: true })] });
  expect(open).toThrow(TypeError);
  expect(open).toThrow(message);
});

/** What the source prints before it exits. tests/package runs the same in a real process. */
function printed(declared, options) {
  const write = vi.spyOn(process.stdout, "write").mockImplementation(() => true);
  const exit = vi.spyOn(process, "exit").mockImplementation(() => {});
  onTestFinished(() => vi.restoreAllMocks());
  expect(() =>
    createStore(declared, { sources: [env({ prefix: "APP", vars: {} }), args(options)] }),
  ).toThrow("required");
  expect(exit.mock.calls).toEqual([[0]]);
  return write.mock.calls.join("");
}

const Tool = table({
  host: t.string({ doc: "Where to connect.", examples: ["db.example"], flag: { short: "H" } }),
  mode: t.enum(["fast", "safe"], { default: "safe", deprecated: "Always safe now" }),
  cache: t.boolean({ default: true }),
  dir: t.path({ default: "./data" }),
  id: t.uuid({ default: () => crypto.randomUUID() }),
  token: t.secret(t.string(), { default: "hunter2", flag: false }),
});

it("prints help, even with required values missing", () => {
  expect(
    printed(Tool, {
      argv: ["--help"],
      program: "tool",
      description: "Does things.",
      version: "1.0",
    }),
  ).toBe(
    `Usage: tool [options]

Does things.

Options:
  -H, --host <string>     Where to connect. (required; e.g. db.example; env: APP_HOST)
      --mode <fast|safe>  (default: safe; env: APP_MODE; deprecated: Always safe now.)
      --[no-]cache        (default: true; env: APP_CACHE)
      --dir <path>        (default: ./data; env: APP_DIR)
      --id <uuid>         (default: computed; env: APP_ID)
  -h, --help              Show this help.
      --version           Show the version.

Variables:
  APP_TOKEN  (default: [secret])
`,
  );
});

it("prints the version", () => {
  expect(printed(Tool, { argv: ["--version"], version: "1.0" })).toBe("1.0\n");
});
