import { awkward } from "./awkward/index.js";
import { fork } from "./fork/index.js";
import type { Result } from "./harness/result.js";
import { fleet, watch } from "./latency.js";
import { list } from "./list/index.js";
import { load, start } from "./load/index.js";
import { writePage } from "./report/page.js";
import { medianTables, missesLimit, targetTable } from "./report/tables.js";
import { save } from "./save/index.js";
import { scale } from "./scale/index.js";
import { heap, store } from "./store/index.js";
import { types } from "./types/index.js";

const GROUPS = { store, heap, load, start, types, scale, awkward, save, list, fork, watch, fleet };
const NAMES = Object.keys(GROUPS);

const words = process.argv.slice(2);
const write = words.length === 1 && words[0] === "--write";
const chosen = write || words.length === 0 ? NAMES : words;

// --write takes no groups, as the page's figures all come from one run.
if (!chosen.every((name) => NAMES.includes(name))) {
  console.error(`Usage: npm run bench -- [--write | group...]\nGroups: ${NAMES.join(", ")}`);
  process.exit(2);
}

// For the processes that the latency benchmarks start.
process.env.NODE_ENV = "production";

const results: Result[] = [];
const failed: string[] = [];
for (const name of chosen) {
  console.log(`## ${name}\n`);
  try {
    const result = await GROUPS[name as keyof typeof GROUPS]();
    console.log(`${result.skipped?.join("\n") ?? medianTables(result.measurements)}\n`);
    results.push(result);
  } catch (error) {
    console.error(error);
    failed.push(name);
  }
}

const targets = results.flatMap((result) => result.targets);
if (targets.length > 0) console.log(`## Limits and goals\n\n${targetTable(targets)}`);
if (failed.length > 0) console.error(`\nFailed: ${failed.join(", ")}.`);
else if (write) writePage(results);
if (failed.length > 0 || targets.some(missesLimit)) process.exitCode = 1;
