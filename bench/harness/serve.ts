import type { Sampler } from "./interleave.js";

/** Does some work `count` times, checks it, and gives the milliseconds that the work alone took. */
export type Repeat = (count: number) => number | Promise<number>;

/** How many samples' worth of work comes before the first. */
const WARM_UP_SAMPLES = 30;

/** The processor time used so far, in milliseconds. Unlike the clock, it leaves out other programs. */
export function cpuTime(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** Where a script finds the process that hosts it. Each script has its own copy of this module. */
export const SERVED = Symbol.for("bench served");

/** In a process started by `race`: answers each request with a sample. */
export function serve(sample: Sampler): void {
  Reflect.get(globalThis, SERVED)(sample);
}

/** Samples the time of one repetition. The first sample waits for the compiler to warm up. */
export function timeOf(repeat: Repeat, sampleMs = 10): Sampler {
  let count = 0;
  return async () => {
    count ||= await warmUp(repeat, sampleMs);
    return (await repeat(count)) / count;
  };
}

/** Gives the number of repetitions that fills a sample. */
async function warmUp(repeat: Repeat, sampleMs: number): Promise<number> {
  let count = 1;
  for (let spent = 0; spent < WARM_UP_SAMPLES * sampleMs; ) {
    const ms = await repeat(count);
    spent += ms;
    count = Math.min(count * 2, Math.ceil((count * sampleMs) / ms));
  }
  return count;
}
