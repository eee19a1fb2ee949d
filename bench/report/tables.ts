import type { Measurement, Target } from "../harness/result.js";

const STEPS = { ms: ["ns", "µs", "ms", "s"], bytes: ["B", "kB", "MB", "GB"] };

/** A time or a size, to three digits, in the unit that suits it. */
export function quantity(value: number, unit: Measurement["unit"]): string {
  const steps = STEPS[unit];
  const smallest = Number((unit === "ms" ? value * 1e6 : value).toPrecision(3));
  const step = Math.max(0, Math.min(Math.floor(Math.log10(smallest) / 3), steps.length - 1));
  return `${(smallest / 1000 ** step).toPrecision(3)} ${steps[step]}`;
}

export function missesLimit({ value, limit }: Target): boolean {
  return limit !== undefined && !(value <= limit);
}

function verdict(target: Target): string {
  if (missesLimit(target)) return "**LIMIT MISSED**";
  return target.goal !== undefined && !(target.value <= target.goal) ? "goal missed" : "met";
}

/** A Markdown table, padded so that it also reads well in a terminal. */
function table(head: string[], rows: string[][]): string {
  const widths = head.map((_, at) => Math.max(3, ...[head, ...rows].map((row) => row[at]!.length)));
  const rule = widths.map((width) => "-".repeat(width));
  return [head, rule, ...rows]
    .map((row) => `| ${row.map((cell, at) => cell.padEnd(widths[at]!)).join(" | ")} |`)
    .join("\n");
}

/** Each figure beside its limit and its goal. */
export function targetTable(targets: Target[]): string {
  const rows = targets.map((target) => {
    const { work, against, value, limit, goal } = target;
    const unit = against ? "×" : " ms";
    const bounds = [limit, goal].map((bound) => (bound === undefined ? "" : bound + unit));
    return [work, against ?? "", value.toFixed(2) + unit, ...bounds, verdict(target)];
  });
  return table(["work", "against", "setpoint", "limit", "goal", "result"], rows);
}

/** The medians, in one table for each set of contenders. */
export function medianTables(measurements: Measurement[]): string {
  const field = (row: Measurement) => Object.keys(row.medians).join();
  const tables = [...new Set(measurements.map(field))].map((contenders) => {
    const rows = measurements.filter((row) => field(row) === contenders);
    return table(
      ["work", ...Object.keys(rows[0]!.medians)],
      rows.map(({ work, unit, medians }) => [
        work,
        ...Object.values(medians).map((median) => quantity(median, unit)),
      ]),
    );
  });
  return tables.join("\n\n");
}

/** Each figure as a multiple of another. */
export function ratioTable(targets: Target[]): string {
  const rows = targets.map(({ work, against = "", value }) => [
    work,
    `${value.toFixed(1)}×`,
    against,
  ]);
  return table(["work", "setpoint", "against"], rows);
}
