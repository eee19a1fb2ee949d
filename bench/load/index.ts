import assert from "node:assert/strict";
import { stringify } from "smol-toml";
import { interleave } from "../harness/interleave.js";
import { compile, generate, race, runNode } from "../harness/processes.js";
import { type Measurement, type Result, versus } from "../harness/result.js";
import { entries, mapValues, SIZES } from "../harness/tree.js";
import { contents } from "./contender.js";

const CONTENDERS = {
  setpoint: "setpoint",
  "bare parser": "parser",
  convict: "convict",
  c12: "c12",
  "zod-config": "zod-config",
};

/** For each contender, the command that has a driver load a file of this size. */
function commands(driver: string, size: number): Record<string, [string, ...string[]]> {
  const path = generate(`app-${size}.toml`, stringify(contents(size)));
  return mapValues(CONTENDERS, (file) => [
    compile(driver, `load/contenders/${file}`),
    path,
    String(size),
  ]);
}

/** Reading a TOML file into a new store, in a process that has done so before. */
export async function load(): Promise<Result> {
  const measurements: Measurement[] = [];
  for (const size of SIZES) {
    const medians = await race(commands("load/warm", size), 15);
    measurements.push({ work: `load TOML, ${entries(size)}`, unit: "ms", medians });
  }
  const targets = [
    ...measurements.map((row) => versus(row, "bare parser", { limit: 1.75 })),
    ...measurements.map((row) => versus(row, "convict", { limit: 0.5 })),
  ];
  return { measurements, targets };
}

/** A process that imports a library, declares its settings and loads them, less Node's own start. */
export async function start(): Promise<Result> {
  const measurements: Measurement[] = [];
  for (const size of SIZES) {
    const samplers = mapValues(commands("load/cold", size), (command, name) => () => {
      const { output, ms } = runNode(command);
      assert.deepEqual(JSON.parse(output), contents(size), `${name} loaded other values.`);
      return ms;
    });
    const empty = generate("empty.mjs", "");
    const withNode = { ...samplers, node: () => runNode([empty]).ms };
    const { node = 0, ...whole } = await interleave(withNode, size > 100 ? 11 : 31);
    const medians = mapValues(whole, (ms) => ms - node);
    measurements.push({ work: `cold start, ${entries(size)}`, unit: "ms", medians });
  }
  const [small, large] = [measurements[0]!, measurements.at(-1)!];
  const targets = [
    versus(small, "convict", { limit: 1.15 }),
    versus(large, "c12", { limit: 1.25 }),
  ];
  return { measurements, targets };
}
