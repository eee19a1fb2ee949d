import { shareClass } from "./copies.js";
import type { Issue, Problem } from "./issue.js";
import { printable } from "./wording.js";

/** How many issues a message spells out before it only counts the rest. */
export const LISTED_ISSUES = 50;

/** How many errors, and how many warnings, are collected. One more issue then says so. */
export const MAX_ISSUES = 1000;

/** A failed load, reload, commit or save. Its message is ready to print. */
export class ConfigError extends Error {
  static {
    shareClass(ConfigError, "ConfigError");
  }

  override readonly name = "ConfigError";
  /** Every problem that was found. */
  declare readonly issues: readonly Issue[];

  /** `advice` is a last paragraph for the message, about all the problems. */
  constructor(
    problems: readonly Problem[],
    options?: { cause?: unknown; advice?: string | undefined },
  ) {
    const issues = problems.map((problem) => ({ ...problem, path: problem.path ?? "" }));
    super(summarize(issues) + (options?.advice ? `\n\n${printable(options.advice)}` : ""), options);
    // Not enumerable, so that an uncaught error does not print every problem a second time.
    Object.defineProperty(this, "issues", { value: issues });
  }
}

/** One line for an issue: where it is, then what is wrong. */
export function formatIssue({ path, source, key, line, column, message }: Issue): string {
  const where = line
    ? [source, line, column].filter(Boolean).join(":")
    : [source, key !== path && !message.startsWith(`${key} `) && key].filter(Boolean).join(" ");
  return printable(where ? `${where}  ${message}` : message);
}

function summarize(issues: readonly Issue[]): string {
  const count = issues.length;
  const lines = issues.slice(0, LISTED_ISSUES).map(formatIssue);
  const isCut = count > MAX_ISSUES;
  if (count > LISTED_ISSUES) lines.push(`… and ${isCut ? "many" : count - LISTED_ISSUES} more.`);
  return `${isCut ? `More than ${MAX_ISSUES}` : count} problem${count === 1 ? "" : "s"} in the configuration\n\n  ${lines.join("\n  ")}`;
}

/** A mistake in the program, not in its configuration. A load lets it through as it is. */
export class DeclarationError extends TypeError {
  static {
    shareClass(DeclarationError, "DeclarationError");
  }
}
