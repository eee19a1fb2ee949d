import { readFileSync } from "node:fs";
import { createStore } from "setpoint";
import { runCli } from "setpoint/tools";
import app, { flags } from "./config.js";
import { tally } from "./tally.js";

const [subcommand, ...rest] = process.argv.slice(2);

// Before the store is made, so that `config set` can mend settings that do not load.
if (subcommand === "config") process.exit(await runCli(app, rest, { program: "tally config" }));

try {
  const config = createStore(app.table, { sources: app.sources });
  if (!flags.positionals.length) {
    console.error("Name the files to count, such as README.md. --help lists the flags.");
    process.exit(2);
  }
  const text = flags.positionals.map((path) => readFileSync(path, "utf8")).join("\n");
  process.stdout.write(tally(text, config.value));
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
}
