import { ConfigError } from "../issues/config-error.js";
import type { Issue } from "../issues/issue.js";
import { maskUrls } from "../issues/wording.js";

/** A path and the paths of the tables around it, up to the root's `""`. */
function enclosing(path: string): string[] {
  const names = path ? path.split(".") : [];
  return ["", ...names.map((_, index) => names.slice(0, index + 1).join("."))];
}

interface Finding {
  readonly issue: Issue;
  readonly rank: number;
  readonly warning: boolean;
}

/** The issues of one load or commit, and what is needed to leave out those that only follow. */
export class Findings {
  readonly #found = new Map<string, Finding>();
  readonly #unknown = new Set<string>();
  readonly #spoilt = new Set<string>();

  get size(): number {
    return this.#found.size;
  }

  /** Adds an issue, once. `rank` is the position of its source, for the order of the report. */
  add(issue: Issue, rank = Number.MAX_SAFE_INTEGER, warning = false): void {
    const message = maskUrls(issue.message);
    const id = [issue.source, issue.key, issue.line, message].join();
    // A map's key may be a URL too.
    const { path, key } = issue;
    const masked = { ...issue, message, path: maskUrls(path), ...(key && { key: maskUrls(key) }) };
    this.#found.set(id, { issue: masked, rank, warning });
  }

  /** Records that the value at a path is not known, as an issue has said. */
  markUnknown(path: string): void {
    this.#unknown.add(path);
    for (const outer of enclosing(path)) this.#spoilt.add(outer);
  }

  /** Whether an issue at, in or around a path keeps its value from being the one that was meant. */
  spoils(path: string): boolean {
    return this.#spoilt.has(path) || enclosing(path).some((outer) => this.#unknown.has(outer));
  }

  /** The errors or the warnings, by source and line. */
  list(warnings = false): Issue[] {
    return [...this.#found.values()]
      .filter(({ warning }) => warning === warnings)
      .sort((a, b) => a.rank - b.rank || (a.issue.line ?? 0) - (b.issue.line ?? 0))
      .map(({ issue }) => issue);
  }

  /** Throws every error at once, if there is one. */
  throwErrors(options?: { cause?: unknown }): void {
    const errors = this.list();
    if (errors.length) throw new ConfigError(errors, options);
  }
}
