import { ConfigError, DeclarationError, formatIssue } from "../../issues/config-error.js";
import { layoutOf } from "../../schema/setting.js";
import { COMMANDS } from "./commands.js";
import { helpText, parse } from "./parse.js";
import { deliver, Failure, painterFor, type Report } from "./report.js";
import type { App } from "./survey.js";

export interface CliOptions {
  /** What users type before a command, such as `"notes config"`, for help and completions. */
  readonly program?: string | undefined;
}

/**
 * Runs a command such as `check`, `get` or `set` on an app's configuration. Resolves to the exit
 * code once all output is flushed: 0, 1 for a problem, or 2 for wrong usage.
 *
 * @example
 * if (argv[0] === "config") process.exit(await runCli({ table, sources }, argv.slice(1)));
 */
export async function runCli(
  app: App,
  argv: readonly string[] = process.argv.slice(2),
  { program = programBefore(argv) }: CliOptions = {},
): Promise<number> {
  if (!app?.table) throw new DeclarationError("runCli takes { table, sources }.");
  const { root } = layoutOf(app.table);
  const paintNote = painterFor(process.stderr);
  return reporting(async () => {
    const { name, help, operands, options } = parse(argv);
    const command = name === undefined || help ? undefined : COMMANDS[name];
    if (!command) return helpReport(helpText(program, name), help);
    const paint = painterFor(process.stdout);
    try {
      return await command.run({ app, root, program, operands, options, paint, paintNote });
    } catch (error) {
      if (!(error instanceof ConfigError)) throw error;
      const reasons = error.issues.map((issue) => `  ${formatIssue(issue)}`);
      return { notes: [paintNote("red", "Nothing was changed"), "", ...reasons], code: 1 };
    }
  });
}

/** Prints what `run` reports or fails with, and gives the exit code. */
export async function reporting(run: () => Promise<Report>): Promise<number> {
  const report = await run().catch((error) => {
    if (!(error instanceof Failure)) throw error;
    return { notes: [error.message], code: error.code };
  });
  return deliver(report);
}

/** Help that nobody asked for answers wrong usage. */
export function helpReport(text: string, asked: boolean): Report {
  return asked ? { out: text } : { notes: [text.trimEnd()], code: 2 };
}

/** The script's name, with the subcommand that the app has taken off the arguments. */
function programBefore(argv: readonly string[]): string {
  const [, script = "", ...words] = process.argv;
  const name = script.replace(/^.*[/\\]|\.[cm]?[jt]s$/g, "") || "config";
  return words.length === argv.length + 1 ? `${name} ${words[0]}` : name;
}
