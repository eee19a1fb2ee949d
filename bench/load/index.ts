import assert from "node:assert/strict";
import { stringify } from "smol-toml";
import { interleave } from "../harness/interleave.js";
import { compile, generate, race, runNode } from "../harness/processes.js";
import { type Measurement, peers, type Result, versus } from "../harness/result.js";
import { entries, mapValues, SIZES } from "../harness/tree.js";
import { contents } from "./contender.js";

const CONTENDERS = {
  setpoint: "setpoint",
  "bare parser": "parser",
  convict: "convict",
  c12: "c12",
  "zod-config": "zod-config",
};

const baselines = ["bare parser"];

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
    measurements.push({ work: `load TOML, ${entries(size)}`, unit: "ms", medians, baselines });
  }
  const targets = [
    ...measurements.map((row) => versus(row, "bare parser", { limit: 2.5, goal: 1.5 })),
    ...measurements.map((row) => versus(row, "convict", { limit: 0.5 })),
  ];
  return { measurements, targets };
}

/** The whole life of a process that imports a library, declares its settings and loads them. */
export async function start(): Promise<Result> {
  const measurements: Measurement[] = [];
  for (const size of SIZES) {
    const samplers = mapValues(commands("load/cold", size), (command, name) => () => {
      const { output, ms } = runNode(command);
      assert.deepEqual(JSON.parse(output), contents(size), `${name} loaded other values.`);
      return ms;
    });
    const medians = await interleave(samplers, size > 100 ? 7 : 21);
    measurements.push({ work: `cold start, ${entries(size)}`, unit: "ms", medians, baselines });
  }
  const targets = [
    ...measurements.map((row) => versus(row, "convict", { limit: 1.25 })),
    ...measurements.map((row) => {
      const [best] = peers(row)[0]!;
      return { ...versus(row, best, { goal: 1 }), against: `the best peer (${best})` };
    }),
  ];
  return { measurements, targets };
}
