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
    assert.equal(problems, valid ? 0 : size, `${path} gave the wrong number of problems.`);
  };
}

function time(load: () => void, count: number): number {
  const start = cpuTime();
  for (let done = 0; done < count; done++) load();
  return (cpuTime() - start) / count;
}

/** The growth of the heap, plus all that was collected meanwhile. The peak cannot be higher. */
function allocation(load: () => void): number {
  const profiler = new GCProfiler();
  profiler.start();
  let bytes = -getHeapStatistics().used_heap_size;
  load();
  bytes += getHeapStatistics().used_heap_size;
  for (const { beforeGC, afterGC } of profiler.stop().statistics) {
    bytes += beforeGC.heapStatistics.usedHeapSize - afterGC.heapStatistics.usedHeapSize;
  }
  return bytes;
}

/** Arguments: the case, the small file and the large file. */
export default async function drive(): Promise<void> {
  const valid = process.argv[2] === "valid";
  const small = loader(process.argv[3]!, SMALL, valid);
  const large = loader(process.argv[4]!, LARGE, valid);

  // The first load of each warms the compiler and the table's own look-ups.
  large();
  small();
  const bytes = { small: allocation(small), large: allocation(large) };
  const ms = await interleave({ small: () => time(small, 3), large: () => time(large, 1) }, 3);
  console.log(JSON.stringify({ ms, bytes } satisfies Costs));
}
