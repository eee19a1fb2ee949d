import assert from "node:assert/strict";
import { GCProfiler, getHeapStatistics } from "node:v8";
import { ConfigError, createStore, t, table } from "setpoint";
import { file } from "setpoint/node";
import { interleave } from "../harness/interleave.js";
import type { Medians } from "../harness/result.js";
import { cpuTime } from "../harness/serve.js";
import { LARGE, SMALL } from "./documents.js";

/** What the process prints: for one load of each size, its time and the bytes it allocates. */
export type Costs = Record<"ms" | "bytes", Medians>;

/** Gives a function that loads a file, and confirms that every key was read or was reported. */
function loader(path: string, size: number, valid: boolean): () => void {
  const fields = Array.from({ length: size }, (_, at) => [`key${at}`, t.integer({ default: 0 })]);
  const App = table(Object.fromEntries(fields));
  const sources = [file(path, path.endsWith(".env") ? { prefix: "APP" } : {})];
  return () => {
    let problems = 0;
    try {
      // An unknown variable in a dotenv file is a warning.
      const { value } = createStore(App, { sources, onWarning: () => problems++ });
      if (valid) assert(Object.values(value).every((loaded, at) => loaded === at + 1));
    } catch (error) {
      if (!(error instanceof ConfigError)) throw error;
      problems += error.issues.length;
    }
    // A thousand are collected, and one more says so.
    assert.equal(
      problems,
      valid ? 0 : Math.min(size, 1001),
      `${path} gave the wrong number of problems.`,
    );
  };
}

/** A load that takes longer than this is sampled fewer times, to keep the run short. */
const SLOW_MS = 500;

/** Samples the time of a load, and notes in `bytes` how much it allocated. */
function meter(load: () => void, count: number) {
  const gauge = {
    bytes: 0,
    sample(): number {
      const profiler = new GCProfiler();
      profiler.start();
      const heap = getHeapStatistics().used_heap_size;
      const start = cpuTime();
      for (let done = 0; done < count; done++) load();
      const ms = cpuTime() - start;
      // The growth of the heap, plus all that was collected meanwhile. No peak can be higher.
      let bytes = getHeapStatistics().used_heap_size - heap;
      for (const { beforeGC, afterGC } of profiler.stop().statistics) {
        bytes += beforeGC.heapStatistics.usedHeapSize - afterGC.heapStatistics.usedHeapSize;
      }
      gauge.bytes = bytes / count;
      return ms / count;
    },
  };
  return gauge;
}

/** Arguments: the case, the small file and the large file. */
export default async function drive(): Promise<void> {
  const valid = process.argv[2] === "valid";
  const small = meter(loader(process.argv[3]!, SMALL, valid), LARGE / SMALL);
  const large = meter(loader(process.argv[4]!, LARGE, valid), 1);

  // The first sample of each warms the compiler and the table's own look-ups.
  small.sample();
  const rounds = large.sample() > SLOW_MS ? 3 : 11;
  const ms = await interleave({ small: small.sample, large: large.sample }, rounds);
  const bytes = { small: small.bytes, large: large.bytes };
  console.log(JSON.stringify({ ms, bytes } satisfies Costs));
}
