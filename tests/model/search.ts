/**
 * How a property is searched. For a deeper search than the usual:
 *
 *     SEARCH_SEED=2 SEARCH_TIMES=50 npx vitest run tests/model tests/layers/round-trip
 */
export function search(usualRuns) {
  const times = Number(process.env.SEARCH_TIMES ?? 1);
  const seed = Number(process.env.SEARCH_SEED ?? 1);
  return { parameters: { seed, numRuns: usualRuns * times }, testTimeout: 60_000 * times };
}
