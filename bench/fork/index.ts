import { compile, race } from "../harness/processes.js";
import { figure, type Measurement, type Result, type Target } from "../harness/result.js";

const SIZES = [100, 10_000];
const ROUNDS = 31;

/** The most that still counts as the same cost. Work for each entry or fork would be far above it. */
const SAME = 1.5;

/** The name of each case in measure.ts, and its column. */
const CASES = {
  set: "set",
  fork: "fork",
  use: "fork, set and get",
  dropped: "set after dropped forks",
  others: "set after another store's forks",
};

/** What a fork costs to make and to use, and what dropped ones cost their parent. */
export async function fork(): Promise<Result> {
  const script = compile("fork/measure");
  // One race for both sizes, so that a change in the machine's load does not pass for growth.
  const commands = SIZES.flatMap((size) =>
    Object.keys(CASES).map((name) => [`${name} ${size}`, [script, name, `${size}`]] as const),
  );
  const all = await race(Object.fromEntries(commands), ROUNDS);
  const rows = SIZES.map(
    (size): Measurement => ({
      work: `${size.toLocaleString("en")} entries`,
      unit: "ms",
      medians: Object.fromEntries(
        Object.entries(CASES).map(([name, column]) => [column, all[`${name} ${size}`]!]),
      ),
    }),
  );

  const [few, many] = rows as [Measurement, Measurement];
  const growth = figure(many, CASES.fork) / figure(few, CASES.fork);
  return {
    measurements: rows,
    targets: [
      { work: `fork, ${many.work}`, against: few.work, value: growth, limit: SAME },
      ...rows.map((row) => ratio(row, CASES.use, CASES.set, 30)),
      ...rows.map((row) => ratio(row, CASES.dropped, CASES.others, SAME)),
      ...rows.map((row) => ratio(row, CASES.dropped, CASES.set, 2)),
    ],
  };
}

function ratio(row: Measurement, column: string, against: string, limit: number): Target {
  const value = figure(row, column) / figure(row, against);
  return { work: `${column}, ${row.work}`, against, value, limit };
}
