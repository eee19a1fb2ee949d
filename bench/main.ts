import type { Result } from "./harness/result.js";
import { load, start } from "./load/index.js";
import { medianTables, missesLimit, targetTable } from "./report/tables.js";
import { heap, store } from "./store/index.js";

const GROUPS: Record<string, () => Promise<Result>> = { store, heap, load, start };

const named = process.argv.slice(2);
const results: Result[] = [];
for (const name of named.length ? named : Object.keys(GROUPS)) {
  const result = await GROUPS[name]!();
  console.log(`\n## ${name}\n\n${medianTables(result.measurements)}`);
  results.push(result);
}
const targets = results.flatMap((result) => result.targets);
console.log(`\n## Limits and goals\n\n${targetTable(targets)}`);
if (targets.some(missesLimit)) process.exitCode = 1;
