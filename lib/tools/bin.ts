#!/usr/bin/env node
import { createRequire } from "node:module";
import { own } from "../data/plain.js";
import type { Option } from "./cli/command.js";
import { OPTIONS } from "./cli/commands.js";
import { loadApp } from "./cli/load-app.js";
import { helpText, parse } from "./cli/parse.js";
import type { Report } from "./cli/report.js";
import { helpReport, reporting } from "./cli/run.js";

const SHARED: Record<string, Option> = {
  app: {
    doc: "The module that exports { table, sources }. setpoint.config.* by default.",
    value: "FILE",
  },
  version: { doc: "Show the version." },
};

async function main(): Promise<Report> {
  const { name, operands, options, help } = parse(process.argv.slice(2), SHARED);
  const { app: file, version, ...rest } = options;
  if (version) return { out: `${createRequire(import.meta.url)("../package.json").version}\n` };
  if (name === undefined || help) return helpReport(helpText("setpoint", name, SHARED), help);

  const flags = Object.entries(rest).map(([key, value]) =>
    OPTIONS[key]?.value ? `--${key}=${value}` : `--${key}`,
  );
  try {
    const [app, runCli] = await loadApp(file);
    return {
      code: await runCli(app, [name, ...flags, "--", ...operands], { program: "setpoint" }),
    };
  } catch (error) {
    // Told by name, since it may come from the app's own copy of setpoint.
    if (own(error, "name") !== "ConfigError") throw error;
    const advice =
      "The module loads a store when it is imported. Export the table and sources from a module that does not.";
    return { notes: [(error as Error).message, "", advice], code: 1 };
  }
}

// A source may hold a connection open, which would keep the process from ending.
process.exit(await reporting(main));
