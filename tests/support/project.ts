import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

export const checkout = fileURLToPath(new URL("../..", import.meta.url));

/** The path of a development tool's command. */
export const tool = (name) => join(checkout, "node_modules/.bin", name);

/** Runs a command to its end. `output` is all that it printed. */
export function run(command, args, cwd, env = {}) {
  const variables = { ...process.env, NO_COLOR: "1", FORCE_COLOR: undefined, ...env };
  const result = spawnSync(command, args, {
    cwd,
    env: variables,
    encoding: "utf8",
    timeout: 600_000,
  });
  if (result.error) throw result.error;
  return { status: result.status, stdout: result.stdout, output: result.stdout + result.stderr };
}

export function writeFiles(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
}

/** The compiler options of a strict app. */
export const tsconfig = (options) =>
  JSON.stringify({
    compilerOptions: {
      strict: true,
      target: "es2022",
      module: "nodenext",
      noEmit: true,
      skipLibCheck: true,
      types: ["node"],
      ...options,
    },
  });

/** An empty project in a temporary folder, in which the built package and the development dependencies resolve. */
export function linkedProject() {
  const folder = mkdtempSync(join(tmpdir(), "setpoint-project-"));
  writeFiles(folder, { "package.json": '{ "type": "module" }', "node_modules/.keep": "" });
  symlinkSync(checkout, join(folder, "node_modules/setpoint"));
  for (const name of readdirSync(join(checkout, "node_modules"))) {
    if (!name.startsWith("."))
      symlinkSync(join(checkout, "node_modules", name), join(folder, "node_modules", name));
  }
  return folder;
}
