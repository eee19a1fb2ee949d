import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { createStore, effect, t, table } from "setpoint";
import { file } from "setpoint/node";

const SAMPLES = 40;
const KEYS = Array.from({ length: 100 }, (_, index) => `key${index}`);
const GIVE_UP_MS = 10_000;

/** The time from the start of a write to a watched TOML file until the changed entry's effect runs. */
export async function watchLatency(): Promise<{
  medianMs: number;
  p95Ms: number;
  samples: number;
}> {
  const folder = mkdtempSync(join(tmpdir(), "setpoint-bench-"));
  const path = join(folder, "app.toml");
  const rest = KEYS.map((key) => `${key} = 1\n`).join("");
  writeFileSync(path, `round = 0\n${rest}`);
  const others = Object.fromEntries(KEYS.map((key) => [key, t.integer()]));
  const App = table({ ...others, round: t.integer() });
  const config = createStore(App, { sources: [file(path)], watch: true });
  let arrived: ((round: number) => void) | undefined;
  const stop = effect(() => {
    const round = config.entries.round.value;
    arrived?.(round);
  });

  const times: number[] = [];
  try {
    for (let round = 1; round <= SAMPLES; round++) {
      // Uneven, so that writes do not fall in step with the watcher's own timers.
      await pause(20 + ((round * 13) % 50));
      const start = performance.now();
      await new Promise<void>((resolve, reject) => {
        const timer = setTimeout(reject, GIVE_UP_MS, new Error(`Write ${round} never arrived.`));
        arrived = (seen) => {
          if (seen !== round) return;
          times.push(performance.now() - start);
          clearTimeout(timer);
          resolve();
        };
        writeFileSync(path, `round = ${round}\n${rest}`);
      });
    }
  } finally {
    stop();
    await config.close();
    rmSync(folder, { recursive: true });
  }
  times.sort((a, b) => a - b);
  const at = (share: number): number => times[Math.ceil(share * times.length) - 1] as number;
  return { medianMs: at(0.5), p95Ms: at(0.95), samples: times.length };
}
