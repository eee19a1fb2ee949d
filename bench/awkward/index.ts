import { growthRow, worstGrowth } from "../harness/growth.js";
import { compile, runNode } from "../harness/processes.js";
import type { Medians, Result } from "../harness/result.js";
import { LONG, SHORT } from "./subjects.js";

/** The time for ten times as long a run of awkward characters, in each kind of field and reader. */
export function awkward(): Result {
  const times: Record<string, Medians> = JSON.parse(runNode([compile("awkward/measure")]).output);
  const measurements = Object.entries(times).map(([name, medians]) =>
    growthRow(`the worst run for ${name}`, "ms", [SHORT, LONG], medians, "characters"),
  );
  return { measurements, targets: worstGrowth(measurements) };
}
