import { MAX_DEPTH } from "../data/plain.js";
import { ConfigError, MAX_ISSUES } from "../issues/config-error.js";
import type { Issue } from "../issues/issue.js";
import { advise, maskUrls } from "../issues/wording.js";

/** A path and the paths of the tables around it, up to the root's `""`. */
function enclosing(path: string): string[] {
  // A map's key may have any number of dots, but no table lies deeper than this.
  const names = path ? path.split(".", MAX_DEPTH) : [];
  const paths = ["", path];
  let end = -1;
  for (const { length } of names) {
    end += length + 1;
    paths.push(path.slice(0, end));
  }
  return paths;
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

  #errors = 0;
  #warnings = 0;

  /** Whether there are more errors, or more warnings, than are collected. */
  isFull(warnings = false): boolean {
    return (warnings ? this.#warnings : this.#errors) > MAX_ISSUES;
  }

  get size(): number {
    return this.#found.size;
  }

  /** Adds an issue, once. `rank` is the position of its source, for the order of the report. */
  add(issue: Issue, rank = Number.MAX_SAFE_INTEGER, warning = false): void {
    if (this.isFull(warning)) return;
    const message = maskUrls(issue.message);
    const id = [issue.source, issue.key, issue.line, message].join();
    if (!this.#found.has(id) && (warning ? ++this.#warnings : ++this.#errors) > MAX_ISSUES) {
      const what = warning ? "warnings" : "problems";
      const message = `There are more than ${MAX_ISSUES} ${what}.${advise(" Mend these to see the others.")}`;
      this.#found.set(id, { issue: { code: "limit", path: "", message }, rank: Infinity, warning });
      return;
    }
    // A map's key may be a URL too.
    const { path, key } = issue;
    const masked = { ...issue, message, path: maskUrls(path), ...(key && { key: maskUrls(key) }) };
    this.#found.set(id, { issue: masked, rank, warning });
  }

  /** Records that the value at a path is not known, as an issue has said. */
  markUnknown(path: string): void {
    if (this.isFull()) return;
    this.#unknown.add(path);
    for (const outer of enclosing(path)) this.#spoilt.add(outer);
  }

  /** Whether an issue at, in or around a path keeps its value from being the one that was meant. */
  spoils(path: string): boolean {
    // The issues that were not collected may be anywhere.
    if (this.isFull()) return true;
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
