import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { checkout } from "../support/project.js";
import { folderWith, node, ok, projectWith } from "./support.js";

const setpoint = (cwd, words, { home = checkout, ...options } = {}) =>
  node([join(home, "dist/bin.js"), ...words.split(" ")], { cwd, ...options });

const MODULE = `
import { t, table } from "setpoint";
import { args, file } from "setpoint/node";
export default {
  table: table({ port: t.port({ default: 80 }), token: t.secret(t.optional(t.string())) }),
  sources: [file("app.toml", { writable: true, allowSecrets: true }), args()],
};`;

/** A second installation of the package, without its optional peers. */
function secondCopy() {
  const home = folderWith();
  for (const name of ["dist", "package.json"])
    cpSync(join(checkout, name), join(home, name), { recursive: true });
  mkdirSync(join(home, "node_modules"));
  for (const name of ["immer", "@preact"]) {
    symlinkSync(join(checkout, "node_modules", name), join(home, "node_modules", name), "junction");
  }
  return home;
}

describe("the app's module", () => {
  test("is setpoint.config.*, or else what --app names", () => {
    const folder = projectWith({
      "setpoint.config.mjs": MODULE,
      "b c.js": MODULE.replace("80", "81"),
    });
    expect(setpoint(folder, "get port")).toEqual(ok("80\n"));
    const bin = join(checkout, "dist/bin.js");
    expect(node([bin, "get", "--app", "b c.js", "port", "--json"], { cwd: folder })).toEqual(
      ok("81\n"),
    );
  });

  test("may be TypeScript that Node cannot run by itself", () => {
    const folder = projectWith({
      "setpoint.config.ts": `import { Port } from "./port.js";${MODULE.replace("80", "Port.Web")}`,
      "port.ts": "export enum Port { Web = 443 }",
    });
    expect(setpoint(folder, "get port")).toEqual(ok("443\n"));
    expect(setpoint(folder, "get port", { home: secondCopy() })).toMatchObject({
      code: 1,
      err: expect.stringContaining("Install jiti"),
    });
  });

  test("may import another copy of setpoint than the command's", () => {
    const folder = projectWith({ "setpoint.config.js": MODULE, "app.toml": "port = 1" });
    const home = secondCopy();
    expect(setpoint(folder, "get port", { home })).toEqual(ok("1\n"));
    const stray = projectWith({
      "setpoint.config.js": `import { table } from ${JSON.stringify(join(home, "dist/index.js"))};
        export default { table: table({}) };`,
    });
    expect(setpoint(stray, "check")).toMatchObject({ code: 0, err: "" });

    // Only copies of one version take each other's tables.
    const core = join(home, "dist/shared-core.js");
    writeFileSync(core, readFileSync(core, "utf8").replace('"setpoint@', '"setpoint@other-'));
    expect(setpoint(stray, "check").err).toContain("a copy of setpoint of its own");
  });

  test.each([
    [{}, "check", 2, "There is no setpoint.config.ts"],
    [{}, "--app gone.js check", 2, "There is no module gone.js."],
    [{}, "--app . check", 2, "--app takes a module, not a folder."],
    [{}, "chekc", 2, "Did you mean check?"],
    [
      { "setpoint.config.js": "export const a = 1;" },
      "check",
      2,
      "{ table, sources } as its default",
    ],
    [{ "setpoint.config.js": 'throw new Error("Boom");' }, "check", 1, "Error: Boom"],
    [
      {
        "setpoint.config.js":
          'import * as s from "setpoint"; s.createStore(s.table({ a: s.t.port() }));',
      },
      "check",
      1,
      "loads a store when it is imported",
    ],
  ])("%j: %s exits %i", (files, words, code, message) => {
    const result = setpoint(projectWith(files), words);
    expect(result).toEqual({ code, out: "", err: expect.stringContaining(message) });
  });
});

test("--help and --version need no app", () => {
  const { version } = JSON.parse(readFileSync(join(checkout, "package.json"), "utf8"));
  expect(setpoint(folderWith(), "--version")).toEqual(ok(`${version}\n`));
  expect(setpoint(folderWith(), "--help").out).toContain("--app FILE");
  expect(readFileSync(join(checkout, "dist/bin.js"), "utf8")).toMatch(/^#!\/usr\/bin\/env node\n/);
});

test("it ends, with all its output, though a source keeps the process busy", () => {
  const folder = projectWith({
    "setpoint.config.js": `import { t, table } from "setpoint";
      const load = async () => (setInterval(() => {}, 1000), { text: "x".repeat(3e6) });
      export default { table: table({ text: t.string() }), sources: [{ name: "remote", load }] };`,
  });
  const { code, out } = setpoint(folder, "get text");
  expect([code, out.length]).toEqual([0, 3e6 + 1]);
});

test("set PATH - reads standard input, less one line end", () => {
  const folder = projectWith({ "setpoint.config.js": MODULE });
  expect(setpoint(folder, "set token -", { input: " a\nb\n\n" })).toEqual(
    ok("Set token to [secret] in app.toml.\n"),
  );
  for (const input of ["", Buffer.from([0xff])]) {
    expect(setpoint(folder, "set token -", { input })).toMatchObject({ code: 1, out: "" });
  }
  expect(setpoint(folder, "get token --reveal")).toEqual(ok(" a\nb\n\n"));
});

test("the demo reads flags over what its config command saved", () => {
  const folder = folderWith({ "text.txt": "one two two six six six" });
  const options = { cwd: checkout, env: { XDG_CONFIG_HOME: folder, APPDATA: folder } };
  const tally = (...words) => node(["--import", "tsx", "demos/cli/main.ts", ...words], options);
  expect(tally("config", "set", "format", "csv", "words.weights.one", "9").code).toBe(0);
  expect(tally("-n", "2", join(folder, "text.txt"))).toEqual(ok("one,9\nsix,3\n"));
});
