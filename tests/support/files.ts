import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { ConfigError, createStore } from "setpoint";
import { expect, onTestFinished, vi } from "vitest";

export const checkout = fileURLToPath(new URL("../..", import.meta.url));

/** A folder with some files in it, which is removed after the test. */
export function tempFolder(files = {}) {
  const root = realpathSync(mkdtempSync(join(tmpdir(), "setpoint-")));
  onTestFinished(() => rmSync(root, { recursive: true, force: true }));
  const path = (name = "") => join(root, name);
  const folder = {
    root,
    path,
    read: (name) => readFileSync(path(name), "utf8"),
    list: (name) => readdirSync(path(name)).sort(),
    write(name, content) {
      mkdirSync(dirname(path(name)), { recursive: true });
      writeFileSync(path(name), content);
    },
    /** Renames a new file over the old, as many editors do. */
    replace(name, content) {
      folder.write(`${name}.new`, content);
      renameSync(path(`${name}.new`), path(name));
    },
  };
  for (const [name, content] of Object.entries(files)) folder.write(name, content);
  return folder;
}

/** Returns a function that updates a folder in the steps in which the kubelet updates a volume. */
export function kubernetesVolume(folder) {
  let generation = 0;
  let names = [];
  return (files) => {
    const data = `..${++generation}`;
    for (const [name, content] of Object.entries(files)) folder.write(`${data}/${name}`, content);
    symlinkSync(data, folder.path("..data_tmp"));
    renameSync(folder.path("..data_tmp"), folder.path("..data"));
    for (const name of Object.keys(files)) {
      if (!names.includes(name)) symlinkSync(`..data/${name}`, folder.path(name));
    }
    for (const name of names) if (!(name in files)) rmSync(folder.path(name));
    names = Object.keys(files);
    rmSync(folder.path(`..${generation - 1}`), { recursive: true, force: true });
  };
}

/** Runs the rest of a test in another working folder. */
export function workIn(path) {
  const before = process.cwd();
  process.chdir(path);
  onTestFinished(() => process.chdir(before));
}

/** Waits until a check passes. */
export const until = (check) => vi.waitFor(check, { timeout: 20_000, interval: 5 });

/** A watching store that is closed after the test, with the commits and errors it has had. */
export function watching(declared, sources, options = {}) {
  const errors = [];
  const commits = [];
  const onError = (error) => errors.push(error);
  const config = createStore(declared, { sources, watch: true, onError, ...options });
  config.onChange((changes) => {
    commits.push(Object.fromEntries(changes.map(({ path, value }) => [path, value])));
  });
  onTestFinished(() => config.close());
  return { config, commits, errors };
}

/** The ConfigError that a promise rejects with. */
export async function rejection(promise) {
  const error = await promise.then(
    () => undefined,
    (reason) => reason,
  );
  expect(error).toBeInstanceOf(ConfigError);
  return error;
}

/** Starts a program in the checkout, where "setpoint" is the built package. It ends with the test. */
export function start(command, args, options = {}) {
  const child = spawn(command, args, { cwd: checkout, ...options });
  const run = { child, output: "", ended: once(child, "close") };
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding("utf8").on("data", (text) => {
      run.output += text;
    });
  }
  onTestFinished(() => void child.kill("SIGKILL"));
  return Object.assign(run, {
    /** Waits until it has printed something. */
    printed: (pattern) => until(() => expect(run.output).toMatch(pattern)),
    /** Waits until it has ended well, and gives what it printed. */
    async result() {
      const [code, signal] = await run.ended;
      expect({ code, signal }, run.output).toEqual({ code: 0, signal: null });
      return run.output.trim();
    },
  });
}

/** Runs a module that has the package's main names in scope. `through` is a command to run it in. */
export function script(code, { flags = [], through = [] } = {}) {
  const source = `
    import fs from "node:fs";
    import { createStore, t, table } from "setpoint";
    import { directory, file } from "setpoint/node";
    ${code}`;
  const [command, ...args] = [...through, process.execPath, ...flags];
  return start(command, [...args, "--input-type=module", "--eval", source]);
}

/** The command that runs another in new Linux namespaces, if this user may have them. */
export function unshared(...flags) {
  const args = ["--map-root-user", ...flags];
  return spawnSync("unshare", [...args, "true"]).status === 0 ? ["unshare", ...args] : undefined;
}

/** The text of a document of top-level keys, by the ending of its file's name. */
export const FLAT = {
  toml: (data) => lines(data, (key, value) => `${key} = ${JSON.stringify(value)}`),
  json: (data) => `${JSON.stringify(data, null, 2)}\n`,
  json5: (data) => `{\n${lines(data, (key, value) => `  ${key}: ${JSON.stringify(value)},`)}}\n`,
  yaml: (data) => lines(data, (key, value) => `${key}: ${value}`),
  ini: (data) => lines(data, (key, value) => `${key} = ${value}`),
  env: (data) => lines(data, (key, value) => `${key.toUpperCase()}=${value}`),
};

export const ENDINGS = Object.keys(FLAT);

function lines(data, line) {
  return Object.entries(data)
    .map(([key, value]) => `${line(key, value)}\n`)
    .join("");
}
