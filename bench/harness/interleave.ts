import type { Medians } from "./result.js";

/** Takes one sample. It throws if the work was not done right. */
export type Sampler = () => number | Promise<number>;

/**
 * Samples each contender once a round, and gives the medians. A change in the machine's load hits
 * all alike, and the order turns so that nobody always follows the same neighbour.
 */
export async function interleave(
  samplers: Readonly<Record<string, Sampler>>,
  rounds: number,
): Promise<Medians> {
  const runs = Object.entries(samplers).map(([name, take]) => ({
    name,
    take,
    samples: [] as number[],
  }));
  for (let round = 0; round < rounds; round++) {
    for (const { take, samples } of round % 2 ? runs.toReversed() : runs) {
      samples.push(await take());
    }
  }
  return Object.fromEntries(runs.map(({ name, samples }) => [name, median(samples)]));
}

export function median(samples: number[]): number {
  return samples.toSorted((a, b) => a - b)[samples.length >> 1] as number;
}
