import { type ChildProcess, execFileSync, fork } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";
import { interleave } from "./interleave.js";
import type { Medians } from "./result.js";
import { mapValues } from "./tree.js";

const BENCH = fileURLToPath(new URL("..", import.meta.url));

/** Inside the checkout, so that "setpoint" and the peers resolve as they do for an app. */
const OUTPUT = join(BENCH, ".generated");

/** Nothing is inherited, so no loader or flag of this process reaches a measured one. */
const env = { NODE_ENV: "production" };

/** Writes a generated file, and gives its path. */
export function generate(name: string, content: string): string {
  const path = join(OUTPUT, name);
  mkdirSync(OUTPUT, { recursive: true });
  writeFileSync(path, content);
  return path;
}

/**
 * Makes one plain JavaScript file that hands a contender to a driver. Both are modules with a
 * default export, named by their paths in bench/. Packages are not bundled: Node loads them.
 */
export function compile(driver: string, contender?: string): string {
  const contents = contender
    ? `import drive from "./${driver}"; import contender from "./${contender}"; await drive(contender);`
    : `import drive from "./${driver}"; await drive();`;
  const outfile = join(OUTPUT, `${[driver, contender].join("-").replace(/\W/g, "-")}.js`);
  buildSync({
    stdin: { contents, resolveDir: BENCH },
    outfile,
    bundle: true,
    packages: "external",
    platform: "node",
    format: "esm",
  });
  return outfile;
}

/** Runs Node to its end, and gives what it printed and how long that took. */
export function runNode(args: string[]): { output: string; ms: number } {
  const start = performance.now();
  const output = execFileSync(process.execPath, args, { env, encoding: "utf8" });
  return { output, ms: performance.now() - start };
}

/** A script that calls `serve`, and its arguments. */
type Command = readonly [script: string, ...args: string[]];

/**
 * Starts a process for each command, and has them take turns at sampling. With a process to itself,
 * a contender collects only its own garbage. Those named in one list of `together` share a process,
 * and so its core and heap, each with its own copy of the measuring loop.
 */
export async function race(
  commands: Readonly<Record<string, Command>>,
  rounds: number,
  together: readonly (readonly string[])[] = [],
): Promise<Medians> {
  const alone = Object.keys(commands).filter((name) => !together.flat().includes(name));
  const host = compile("harness/host");
  const children = [...together, ...alone.map((name) => [name])].map((names) => {
    const guests = JSON.stringify(names.map((name) => [name, ...commands[name]!]));
    return { names, child: fork(host, [guests], { env, execArgv: ["--expose-gc"] }) };
  });
  try {
    const samplers = mapValues(commands, (_, name) => {
      const { child } = children.find(({ names }) => names.includes(name))!;
      return () => askForSample(child, name);
    });
    return await interleave(samplers, rounds);
  } finally {
    for (const { child } of children) child.kill();
  }
}

function askForSample(child: ChildProcess, name: string): Promise<number> {
  return new Promise((resolve, reject) => {
    const fail = () => reject(new Error(`The process that measures ${name} failed.`));
    child.once("exit", fail);
    child.once("message", (sample: number) => {
      child.off("exit", fail);
      resolve(sample);
    });
    child.send(name, (error) => error && fail());
  });
}
