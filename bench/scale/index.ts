import { growthRow, worstGrowth } from "../harness/growth.js";
import { compile, generate, runNode } from "../harness/processes.js";
import type { Measurement, Result } from "../harness/result.js";
import { CASES, LARGE, SMALL, WRITERS } from "./documents.js";
import type { Costs } from "./measure.js";

/** The time and memory of loading ten times the keys, in every format, valid or all wrong. */
export async function scale(): Promise<Result> {
  const script = compile("scale/measure");
  const times: Measurement[] = [];
  const allocations: Measurement[] = [];
  for (const [extension, write] of Object.entries(WRITERS)) {
    for (const [name, pair] of Object.entries(CASES)) {
      const paths = [SMALL, LARGE].map((size) => {
        const pairs = Array.from({ length: size }, (_, index) => pair(index));
        return generate(`wide-${size}.${extension}`, write(pairs));
      });
      const costs: Costs = JSON.parse(runNode([script, name, ...paths]).output);
      const work = `.${extension}, ${name}`;
      times.push(growthRow(`time for ${work}`, "ms", [SMALL, LARGE], costs.ms));
      allocations.push(growthRow(`memory for ${work}`, "bytes", [SMALL, LARGE], costs.bytes));
    }
  }
  return {
    measurements: [...times, ...allocations],
    targets: [...worstGrowth(times), ...worstGrowth(allocations)],
  };
}
