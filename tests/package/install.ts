import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect } from "vitest";
import { checkout, run, writeFiles } from "../support/project.js";

/** Runs a command that must succeed, and returns its standard output. */
export function succeed(command, args, cwd, env) {
  const { status, stdout, output } = run(command, args, cwd, env);
  expect(status, output).toBe(0);
  return stdout;
}

/** An empty folder outside the checkout, removed after the file's tests. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), "setpoint-package-"));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Packs the built package into a folder, and returns the tarball's path. */
export function pack(folder) {
  const output = succeed(
    "npm",
    ["pack", "--ignore-scripts", "--silent", "--pack-destination", folder],
    checkout,
  );
  return join(folder, output.trim().split("\n").at(-1));
}

/** Makes a folder an app with these dependencies, and the smoke test's files. Returns npm's output. */
export function install(folder, ...packages) {
  writeFiles(folder, {
    "package.json": '{ "type": "module", "private": true }',
    "smoke.js": readFileSync(new URL("smoke.js", import.meta.url)),
    "app.toml": "version = 2.50\n[db]\npool = 2 # why\n",
    "app.json5": "{ db: { host: 'a' } }",
    "app.yaml": "tags: [x, y]\n",
  });
  const args = ["install", "--no-audit", "--no-fund", "--loglevel=notice", ...packages];
  const { status, output } = run("npm", args, folder);
  expect(status, output).toBe(0);
  return output;
}
