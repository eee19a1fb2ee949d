import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { runCli } from "setpoint/tools";
import { onTestFinished, vi } from "vitest";
import { checkout, writeFiles } from "../support/project.js";

/** A folder with these files, removed after the test. */
export function folderWith(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), "setpoint-tools-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  writeFiles(folder, files);
  return folder;
}

/** A folder with these files, in which the built package is installed. */
export function projectWith(files) {
  const folder = folderWith({ "package.json": '{ "type": "module" }', ...files });
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(checkout, join(folder, "node_modules/setpoint"), "junction");
  return folder;
}

/** Runs Node to its end. */
export function node(args, { env, ...options }) {
  const { status, stdout, stderr } = spawnSync(process.execPath, args, {
    encoding: "utf8",
    timeout: 30_000,
    maxBuffer: 2 ** 26,
    env: { ...process.env, ...env },
    ...options,
  });
  return { code: status, out: stdout, err: stderr };
}

/** Runs `runCli` in this process, and collects what it prints. */
export async function cli(app, words, options = { program: "app config" }) {
  const printed = { stdout: "", stderr: "" };
  const spies = Object.keys(printed).map((name) =>
    vi.spyOn(process[name], "write").mockImplementation((text, done) => {
      printed[name] += text;
      done?.();
      return true;
    }),
  );
  try {
    const code = await runCli(app, Array.isArray(words) ? words : words.split(" "), options);
    return { code, out: printed.stdout, err: printed.stderr };
  } finally {
    for (const spy of spies) spy.mockRestore();
  }
}

export const ok = (out) => ({ code: 0, out, err: "" });
