import { figure, type Measurement, type Medians, type Target } from "./result.js";

/** Ten times the keys should cost about ten times as much. */
const GOAL = 12;

/** Time also grows as hash tables outgrow the caches. Quadratic work would cost a hundred times. */
const LIMIT = 20;

/** The same work for a number of keys and for ten times as many, measured as `small` and `large`. */
export function growthRow(
  work: string,
  unit: Measurement["unit"],
  [few, many]: readonly [number, number],
  { small, large }: Medians,
  counted = "keys",
): Measurement {
  const keys = (count: number): string => `${count.toLocaleString("en")} ${counted}`;
  return { work, unit, medians: { [keys(few)]: small!, [keys(many)]: large! } };
}

/** The row that grew most, and any other that is over the limit. */
export function worstGrowth(rows: Measurement[]): Target[] {
  return rows
    .map((row) => {
      const [few, many] = Object.keys(row.medians) as [string, string];
      const value = figure(row, many) / figure(row, few);
      return { work: `${row.work}, ${many}`, against: few, value, limit: LIMIT, goal: GOAL };
    })
    .sort((a, b) => b.value - a.value)
    .filter(({ value }, rank) => rank === 0 || value > LIMIT);
}
