import { readFileSync, writeFileSync } from "node:fs";
import { availableParallelism, cpus, machine, totalmem, type } from "node:os";
import type { Result } from "../harness/result.js";
import { chart } from "./chart.js";
import { medianTables, ratioTable } from "./tables.js";

const ROOT = new URL("../../", import.meta.url);
const FIGURES = /(?<=<!-- figures -->\n).*(?=<!-- \/figures -->)/s;

const PACKAGES = [
  "@preact/signals-core",
  "immer",
  "mobx",
  "valtio",
  "zustand",
  "nanostores",
  "smol-toml",
  "convict",
  "c12",
  "zod",
  "zod-config",
  "etcd3",
  "typescript",
];

const CHARTED = [
  "read, 10,000 entries",
  "set and run the effect, 10,000 entries",
  "modify 3 keys, 10,000 entries",
  "heap with its subscriber, 10,000 entries",
  "load TOML, 10,000 entries",
  "cold start, 100 entries",
];

/** The work whose cost a user would weigh. The rest is only printed. */
const SHOWN =
  /^(read|set and run|modify 3|heap with its sub|load TOML|cold start|type-check|from an? )/;

function setting(): string {
  const versions = PACKAGES.map((name) => {
    const manifest = readFileSync(new URL(`node_modules/${name}/package.json`, ROOT), "utf8");
    return `${name} ${JSON.parse(manifest).version}`;
  });
  const memory = `${Math.round(totalmem() / 2 ** 30)} GiB`;
  const hardware = `${cpus()[0]?.model}, ${availableParallelism()} cores, ${memory}`;
  const software = `${type()} ${machine()}, Node ${process.versions.node}`;
  return `Measured by \`npm run bench -- --write\` on ${hardware}, ${software}, with ${versions.join(", ")}.`;
}

/** Rewrites the figures in docs/performance.md, and draws its chart. */
export function writePage(results: Result[]): void {
  const measurements = results.flatMap((result) => result.measurements);
  const shown = measurements.filter(({ work }) => SHOWN.test(work));
  const targets = results.flatMap((result) => result.targets);
  const figures = [
    setting(),
    ...results.flatMap((result) => result.skipped ?? []),
    "## Beside what it is built on",
    ratioTable(
      targets.filter(({ work, against }) => SHOWN.test(work) && /^bare /.test(`${against}`)),
    ),
    "## Beside other libraries",
    medianTables(shown),
  ].join("\n\n");

  const charted = CHARTED.map((work) => {
    const found = measurements.find((measurement) => measurement.work === work);
    if (!found) throw new Error(`The chart needs "${work}", which was not measured.`);
    return found;
  });

  const path = new URL("docs/performance.md", ROOT);
  const page = readFileSync(path, "utf8");
  if (!FIGURES.test(page)) throw new Error("docs/performance.md has lost its figures markers.");
  writeFileSync(
    path,
    page.replace(FIGURES, () => `\n${figures}\n\n`),
  );
  writeFileSync(new URL("docs/performance.svg", ROOT), chart(charted));
}
