import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { beforeAll, describe, expect, it } from "vitest";
import { checkout, run, tool, tsconfig, writeFiles } from "../support/project.js";
import { install, pack, scratch, succeed } from "./install.js";

const app = scratch();
const bare = scratch();
let tarball;
let installOutput;
const node = (args, cwd = app) => succeed(process.execPath, args, cwd);
const SMOKE = ["smoke.js", "--port", "81"];

beforeAll(() => {
  tarball = pack(app);
  installOutput = install(app, tarball, "typescript@5.9", "@types/node@20", "zod");
});

it("passes publint and attw", () => {
  succeed(tool("publint"), ["run", tarball, "--strict"], app);
  succeed(tool("attw"), [tarball, "--profile", "strict"], app);
});

it("installs with no word of install scripts", () => {
  expect(installOutput).toMatch(/added \d+ packages/);
  expect(installOutput).not.toMatch(/scripts?\b/i);
});

it("works by import", () => {
  expect(node(SMOKE)).toBe("ok\n");
});

it("works by require, with the app's own copy of signals-core", () => {
  const script = `
    const { createStore, table, t, effect } = require("setpoint");
    const { file } = require("setpoint/node");
    const config = createStore(table({ tags: t.list(t.string()) }), { sources: [file("app.yaml")] });
    effect(() => console.log(config.get("tags").join()));
    config.set("tags", ["z"]);`;
  expect(run(process.execPath, ["--input-type=commonjs", "-e", script], app).output).toBe(
    "x,y\nz\n",
  );
});

it("prints help and exits 0", () => {
  expect(node(["smoke.js", "--help"])).toMatch(
    /^Usage: smoke\.js.*--port <port> +Port to listen on\./s,
  );
});

it("has the setpoint command", () => {
  writeFiles(app, {
    "setpoint.config.js": `import { t, table } from "setpoint"; export default { table: table({ n: t.integer({ default: 7 }) }), sources: [] };`,
  });
  expect(succeed(join(app, "node_modules/.bin/setpoint"), ["get", "n"], app)).toBe("7\n");
});

it("loads only the parser that an app uses", () => {
  const script = `
    import { createRequire } from "node:module";
    import "setpoint/node";
    import { toml } from "setpoint/formats";
    toml.parse("a = 1");
    console.log(Object.keys(createRequire(import.meta.url).cache).join("\\n"));`;
  const loaded = node(["--input-type=module", "-e", script]);
  expect(loaded).toContain("node_modules/smol-toml/");
  expect(loaded).not.toMatch(/node_modules\/json5\/|yaml-portable/);
});

it.each(["esm", "cjs"])("runs with no node_modules when esbuild bundles it as %s", (format) => {
  const outfile = join(bare, format === "esm" ? "out.mjs" : "out.cjs");
  buildSync({
    entryPoints: [join(app, "smoke.js")],
    bundle: true,
    platform: "node",
    format,
    outfile,
  });
  for (const name of ["app.toml", "app.json5", "app.yaml"])
    cpSync(join(app, name), join(bare, name));
  expect(node([outfile, "--port", "81"], bare)).toBe("ok\n");
});

it("has types that work on TypeScript 5.9, also for a library that emits declarations", () => {
  const options = { noEmit: false, declaration: true, outDir: "out" };
  writeFiles(app, {
    "types/cases.ts": readFileSync(join(checkout, "tests/types/cases.ts")),
    "types/tsconfig.json": tsconfig({ ...options, skipLibCheck: false }),
  });
  node([join(app, "node_modules/typescript/bin/tsc"), "-p", "types"]);
  succeed(tool("tsc"), ["-p", "types", "--skipLibCheck"], app);
});

describe("other runtimes", () => {
  const runtimes = scratch();

  it.each([
    ["node@22", "node", []],
    ["node@24", "node", []],
    ["bun", "bun", []],
    ["deno", "deno", ["run", "--allow-read", "--allow-write", "--allow-env", "--allow-sys"]],
  ])("passes the smoke test on %s", { timeout: 600_000 }, (spec, command, args) => {
    const folder = join(runtimes, spec);
    writeFiles(folder, { "package.json": JSON.stringify({ allowScripts: { [command]: true } }) });
    succeed("npm", ["install", "--no-audit", "--no-fund", spec], folder);
    const quiet = { DENO_NO_UPDATE_CHECK: "1", DENO_DIR: join(folder, "cache"), DO_NOT_TRACK: "1" };
    expect(
      succeed(join(folder, "node_modules/.bin", command), [...args, ...SMOKE], app, quiet),
    ).toBe("ok\n");
  });
});
