import { growthRow, worstGrowth } from "../harness/growth.js";
import { compile, runNode } from "../harness/processes.js";
import type { Result } from "../harness/result.js";
import { WRITERS } from "../scale/documents.js";
import { CASES, LARGE, SMALL } from "./cases.js";

/** The time of saving ten times the keys of one table, in every format, changed or added. */
export async function save(): Promise<Result> {
  const script = compile("save/measure");
  const measurements = Object.keys(WRITERS).flatMap((extension) =>
    Object.keys(CASES).map((name) => {
      const medians = JSON.parse(runNode([script, extension, name]).output);
      return growthRow(`save to .${extension}, ${name}`, "ms", [SMALL, LARGE], medians);
    }),
  );
  return { measurements, targets: worstGrowth(measurements) };
}
