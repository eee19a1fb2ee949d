import { fleetLatency } from "./fleet/index.js";
import { type Measurement, type Result, versus } from "./harness/result.js";
import { watchLatency } from "./watch.js";

/** From a write to a watched file to its effect. */
export async function watch(): Promise<Result> {
  const { medianMs, p95Ms } = await watchLatency();
  const work = "from a file's change to its effect";
  return {
    measurements: [{ work, unit: "ms", medians: { median: medianMs, "95th percentile": p95Ms } }],
    targets: [{ work, value: medianMs, limit: 150 }],
  };
}

/** From a commit in etcd to the last effect in a fleet. */
export async function fleet(): Promise<Result> {
  const latency = await fleetLatency();
  if (!latency) {
    const skipped = ["The fleet was not measured: etcd is not on PATH (Debian: etcd-server)."];
    return { measurements: [], targets: [], skipped };
  }
  const row: Measurement = {
    work: "from an etcd commit to 200 stores",
    unit: "ms",
    medians: { setpoint: latency.setpointMs, "bare etcd3": latency.bareMs },
  };
  return { measurements: [row], targets: [versus(row, "bare etcd3", { limit: 1.5 })] };
}
