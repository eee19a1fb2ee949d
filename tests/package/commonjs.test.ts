import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { run, tsconfig, writeFiles } from "../support/project.js";
import { install, pack, scratch, succeed } from "./install.js";

const app = scratch();
const node = (...args) => succeed(process.execPath, args, app);
const bin = (name) => join(app, "node_modules/.bin", name);
const TOOLS = ["jest@30", "jest-environment-jsdom@30", "ts-jest@29", "typescript@5.9", "webpack@5"];

beforeAll(() => {
  install(app, pack(app), ...TOOLS, "@types/node@20", "@preact/signals-react", "react");
  writeFiles(app, { "package.json": '{ "private": true }' });
}, 600_000);

it.each(["core", "react"])("is tracked by the signals-%s that require gives", (name) => {
  const script = `
    const { effect } = require("@preact/signals-${name}");
    const { createStore, table, t } = require("setpoint");
    const config = createStore(table({ n: t.integer({ default: 1 }) }), { sources: [] });
    effect(() => console.log(config.entries.n.value));
    config.set("n", 2);`;
  expect(node("-e", script)).toBe("1\n2\n");
});

it("works in a program that mixes import and require", () => {
  writeFiles(app, {
    "mixed/table.cjs": `
      const { table, t } = require("setpoint");
      exports.App = table({ tags: t.list(t.string()), key: t.secret(t.optional(t.string())) });
      exports.source = require("setpoint/node").file("app.yaml");`,
    "mixed/main.mjs": `
      import assert from "node:assert/strict";
      import { createRequire } from "node:module";
      import * as imported from "setpoint";
      import { App, source } from "./table.cjs";
      const required = createRequire(import.meta.url)("setpoint");
      for (const [one, other] of [[imported, required], [required, imported]]) {
        const config = one.createStore(App, { sources: [source] });
        other.effect(() => console.log(config.get("tags").join()));
        config.set("tags", ["z"]);
        config.set("key", new other.Secret("hunter2"));
        assert(config.get("key") instanceof other.Secret);
        assert.throws(() => config.set("tags", 1), other.ConfigError);
      }`,
  });
  expect(node("mixed/main.mjs")).toBe("x,y\nz\nx,y\nz\n");
});

it.each([
  ["node10", "commonjs"],
  ["node16", "node16"],
])("compiles and runs with TypeScript's %s resolution", (moduleResolution, module) => {
  const options = { module, moduleResolution, noEmit: false, declaration: true };
  writeFiles(app, {
    [`${moduleResolution}/tsconfig.json`]: tsconfig({ ...options, skipLibCheck: false }),
    [`${moduleResolution}/main.ts`]: `
      import { createStore, t, table } from "setpoint";
      import { toml } from "setpoint/formats";
      import { file } from "setpoint/node";
      export const App = table({ version: t.string(), db: table({ pool: t.integer() }) });
      export const config = createStore(App, { sources: [file("app.toml", { format: toml })] });
      // @ts-expect-error
      const pool: string = config.get("db.pool");
      console.log(pool);`,
  });
  succeed(bin("tsc"), ["-p", moduleResolution], app);
  expect(node(`${moduleResolution}/main.js`)).toBe("2\n");
});

describe.each([
  ["babel-jest", "js", []],
  ["ts-jest", "ts", ["--preset", "ts-jest"]],
])("Jest with %s", (_, extension, flags) => {
  const load = (names, from) =>
    extension === "ts"
      ? `import { ${names} } from "${from}";`
      : `const { ${names} } = require("${from}");`;

  it.each(["node", "jsdom"])("loads, tracks and saves in %s", (environment) => {
    const name = `${environment}-${extension}`;
    writeFiles(app, {
      [`${name}.toml`]: "n = 1\nday = 2020-01-02T00:00:00Z\n",
      [`${name}.test.${extension}`]: `
        ${load("expect, test", "@jest/globals")}
        ${load("readFileSync", "node:fs")}
        ${load("ConfigError, createStore, effect, t, table, values", "setpoint")}
        ${load("file", "setpoint/node")}
        const App = table({
          n: t.integer(),
          day: t.date(),
          tags: t.list(t.string()),
          db: table({ host: t.string() }),
        });
        test("a store", async () => {
          const sources = [file("app.json5"), file("app.yaml"), file("${name}.toml", { writable: true })];
          const config = createStore(App, { sources });
          const seen = [0];
          effect(() => void seen.push(config.get("n")));
          config.modify((draft) => void draft.n++);
          config.set("day", new Date(0));
          await config.save();
          expect(seen).toEqual([0, 1, 2]);
          expect(config.value).toEqual({ n: 2, day: new Date(0), tags: ["x", "y"], db: { host: "a" } });
          expect(readFileSync("${name}.toml", "utf8")).toMatch(/^n = 2\\nday = 1970/);
          expect(() => createStore(App, { sources: [values({})] })).toThrow(ConfigError);
        });`,
    });
    const args = [...flags, "--env", environment, "--cacheDirectory", join(app, "cache"), name];
    expect(run(bin("jest"), args, app).output).toMatch(/Tests: +1 passed, 1 total/);
  });
});

it.each(["toml", "json5"])("has no Function call when webpack bundles %s", (format) => {
  writeFiles(app, {
    [`${format}.mjs`]: `import { ${format} } from "setpoint/formats";
      console.log(${format}.parse(${format === "toml" ? '"a = 16"' : '"{ a: 0x10 }"'}).a);`,
  });
  const options = {
    mode: "production",
    target: "webworker",
    entry: `./${format}.mjs`,
    output: { path: app, filename: `${format}.out.js` },
    // As in Next's check of middleware, code counts even where a minifier would drop it.
    optimization: { minimize: false },
  };
  node(
    "-e",
    `require("webpack")(${JSON.stringify(options)}, (error, stats) => {
      if (error || stats.hasErrors()) throw error ?? new Error(stats.toString());
    });`,
  );
  expect(readFileSync(join(app, `${format}.out.js`), "utf8")).not.toMatch(/\bFunction\(/);
  expect(node(`${format}.out.js`)).toBe("16\n");
});
