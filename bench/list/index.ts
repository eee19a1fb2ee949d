import { compile, generate, race } from "../harness/processes.js";
import { figure, type Result } from "../harness/result.js";

const ITEMS = 10_000;
const ROUNDS = 15;

/** Changing one item of a long list of tables, beside loading that list. */
export async function list(): Promise<Result> {
  const servers = Array.from({ length: ITEMS }, (_, at) => ({ host: `host${at}`, port: at + 1 }));
  const args = [generate("list.json", JSON.stringify({ servers }, null, 2)), `${ITEMS}`];
  const script = compile("list/measure");
  const medians = await race(
    { "modify one item": [script, "modify", ...args], "load the list": [script, "load", ...args] },
    ROUNDS,
  );
  const row = {
    work: `a list of ${ITEMS.toLocaleString("en")} tables`,
    unit: "ms",
    medians,
  } as const;
  const against = "load the list";
  const value = figure(row, "modify one item") / figure(row, against);
  return {
    measurements: [row],
    targets: [{ work: `modify one item in ${row.work}`, against, value, limit: 0.1 }],
  };
}
