/** The median of each contender for one piece of work. Less is better. */
export interface Measurement {
  readonly work: string;
  readonly unit: "ms" | "bytes";
  readonly medians: Medians;
}

/** A figure for each contender, by its name. */
export type Medians = Readonly<Record<string, number>>;

/** A figure that the project holds itself to. A missed limit fails the run; a missed goal does not. */
export interface Target {
  readonly work: string;
  /** What the value is a multiple of. Without it, the value is in milliseconds. */
  readonly against?: string;
  readonly value: number;
  readonly limit?: number;
  readonly goal?: number;
}

/** What a group of benchmarks found. */
export interface Result {
  readonly measurements: Measurement[];
  readonly targets: Target[];
  /** What could not be measured, and why. */
  readonly skipped?: string[];
}

/** A contender's median, which must have been measured. */
export function figure({ work, medians }: Measurement, name: string): number {
  const median = medians[name];
  if (median === undefined) throw new Error(`${name} took no part in "${work}".`);
  return median;
}

/** setpoint's median as a multiple of another contender's. */
export function versus(
  measurement: Measurement,
  against: string,
  bounds: Pick<Target, "limit" | "goal">,
): Target {
  const value = figure(measurement, "setpoint") / figure(measurement, against);
  return { work: measurement.work, against, value, ...bounds };
}
