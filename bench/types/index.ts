import { createRequire } from "node:module";
import { join } from "node:path";
import { interleave } from "../harness/interleave.js";
import { generate, runNode } from "../harness/processes.js";
import type { Result } from "../harness/result.js";
import { entries, mapValues } from "../harness/tree.js";
import { defaults } from "../load/contender.js";
import c12 from "./contenders/c12.js";
import convict from "./contenders/convict.js";
import setpoint from "./contenders/setpoint.js";
import zodConfig from "./contenders/zod-config.js";

const CONTENDERS = { setpoint, convict, c12, "zod-config": zodConfig };
const SIZE = 1_000;

const TSC = join(createRequire(import.meta.url).resolve("typescript/package.json"), "../bin/tsc");

const compilerOptions = {
  strict: true,
  noEmit: true,
  skipLibCheck: true,
  module: "nodenext",
  lib: ["es2023"],
  types: ["node"],
};

/** The whole run of tsc on a module that declares 1,000 settings and uses each. */
export async function types(): Promise<Result> {
  const settings = defaults(SIZE);
  const uses = Object.entries(settings).flatMap(([name, table]) =>
    Object.entries(table).map(([key, value]) => `values.${name}.${key} satisfies ${typeof value};`),
  );
  // tsc fails, and the run with it, if a contender's values are `any`.
  uses.push("// @ts-expect-error", "values.table0.key0 satisfies string;");

  const samplers = mapValues(CONTENDERS, (declare, name) => {
    const source = generate(`types-${name}.ts`, declare(settings) + uses.join("\n"));
    const project = JSON.stringify({ compilerOptions, files: [source] });
    const path = generate(`types-${name}.json`, project);
    return () => runNode([TSC, "--project", path]).ms;
  });
  const medians = await interleave(samplers, 5);
  return {
    measurements: [{ work: `type-check, ${entries(SIZE)}`, unit: "ms", medians }],
    targets: [],
  };
}
