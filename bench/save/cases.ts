/** How many of a table's keys the file has before all of them are saved. */
export const CASES: Record<string, (size: number) => number> = {
  "keys that it has": (size) => size,
  // One key, so that the others are added to a table that is there.
  "new keys": () => 1,
};

export const SMALL = 1_000;
export const LARGE = 10_000;
