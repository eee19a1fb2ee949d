import { compile, generate, runNode } from "../harness/processes.js";
import { figure, type Measurement, type Result, type Target } from "../harness/result.js";
import { CASES, LARGE, SMALL, WRITERS } from "./documents.js";
import type { Costs } from "./measure.js";

/** Ten times the keys should cost about ten times as much. */
const GOAL = 12;

/** Time also grows as hash tables outgrow the caches. Quadratic work would cost a hundred times. */
const LIMIT = 20;

const FEW = `${SMALL.toLocaleString("en")} keys`;
const MANY = `${LARGE.toLocaleString("en")} keys`;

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
      const row = (title: string, unit: keyof Costs): Measurement => ({
        work: `${title} .${extension}, ${name}`,
        unit,
        medians: { [FEW]: costs[unit].small!, [MANY]: costs[unit].large! },
      });
      times.push(row("time for", "ms"));
      allocations.push(row("memory for", "bytes"));
    }
  }
  return {
    measurements: [...times, ...allocations],
    targets: [...worst(times), ...worst(allocations)],
  };
}

/** The row that grew most, and any other that is over the limit. */
function worst(rows: Measurement[]): Target[] {
  return rows
    .map((row) => ({
      work: `${row.work}, ${MANY}`,
      against: FEW,
      value: figure(row, MANY) / figure(row, FEW),
      limit: LIMIT,
      goal: GOAL,
    }))
    .sort((a, b) => b.value - a.value)
    .filter(({ value }, rank) => rank === 0 || value > LIMIT);
}
