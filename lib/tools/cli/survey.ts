import { ConfigError, formatIssue } from "../../issues/config-error.js";
import type { Issue } from "../../issues/issue.js";
import type { Layer } from "../../load/layer.js";
import { readSources, stack } from "../../load/load.js";
import { Loader } from "../../load/loader.js";
import type { LoadOptions } from "../../load/options.js";
import { resolve } from "../../load/resolve.js";
import { type LoadResult, runAwaiting } from "../../load/result.js";
import { isWritable, type Source } from "../../load/source.js";
import { Checker } from "../../schema/checker.js";
import type { SettingNode } from "../../schema/setting.js";
import type { Table } from "../../schema/types.js";
import { adopt } from "../../store/adopt.js";
import { State } from "../../store/state.js";
import type { Paint } from "./report.js";

/** An app's table, with the options that it loads it with. */
export interface App extends LoadOptions {
  readonly table: Table;
}

/** Whether a source is `args()`, which would read the command's own words. */
export function isArgs(source: Source): boolean {
  return "positionals" in Object(source);
}

/** A configuration as its sources give it, whether or not it loads. */
export class Survey {
  readonly loader: Loader;
  readonly layers: readonly Layer[];
  /** The position of the layer that saves go to, or -1. */
  readonly writableRank: number;
  /** What a store would refuse to load for, and what it would warn of. */
  readonly errors: readonly Issue[];
  readonly warnings: readonly Issue[];

  private constructor(
    private readonly state: State,
    /** Where the state puts its warnings. */
    private readonly heard: Issue[],
    readonly results: readonly LoadResult[],
  ) {
    this.loader = state.loader;
    this.layers = stack(this.loader, results, Checker.lenient(this.loader));
    this.writableRank = this.layers.findLastIndex(({ source }) => isWritable(source));
    this.errors = this.errorsWith(new Map());
    this.warnings = heard.splice(0);
  }

  static async of({ table, sources = [], coerce, unknownKeys, deprecated }: App): Promise<Survey> {
    const heard: Issue[] = [];
    const options = {
      coerce,
      unknownKeys,
      deprecated,
      sources: sources.filter((source) => !isArgs(source)),
    };
    const state = new State(new Loader(table, options), {
      onWarning: (issue) => void heard.push(issue),
    });
    return new Survey(state, heard, await runAwaiting(readSources(state.loader)));
  }

  /** The configuration if the sources gave other results. Only the warnings that are new are kept. */
  with(results: readonly LoadResult[]): Survey {
    return new Survey(this.state, this.heard, results);
  }

  /** The errors of a load in which some entries have these values, whatever the sources say. */
  errorsWith(values: ReadonlyMap<SettingNode, unknown>): readonly Issue[] {
    const rest = { serial: 0, inputs: undefined, from: undefined, pinned: true, home: "" };
    // Data that is only looked at or tried out must not end up in a source's cache.
    const unheard = this.results.map((result) => ({ ...result, listeners: [] }));
    try {
      adopt(this.state, unheard, {
        overrideOf: ({ node }) =>
          values.has(node) ? { ...rest, value: values.get(node) } : undefined,
      });
      return [];
    } catch (error) {
      if (error instanceof ConfigError) return error.issues;
      throw error;
    }
  }

  /** Whatever there is of a value. */
  valueAt(node: SettingNode, layers = this.layers): unknown {
    return resolve(node, layers, Checker.lenient(this.loader));
  }

  /** Whether a problem may have kept a value from being the one that was meant. */
  doubts(node: SettingNode): boolean {
    const checker = new Checker(this.loader);
    resolve(node, stack(this.loader, this.results, checker), checker);
    return !!checker.findings?.spoils(node.path);
  }
}

/** Issues under a heading, as a `ConfigError` lists them, but all of them. */
export function listIssues(
  issues: readonly Issue[],
  noun: "problem" | "warning",
  paint: Paint,
): string[] {
  const heading = `${issues.length} ${noun}${issues.length === 1 ? "" : "s"} in the configuration`;
  const lines = issues.map((issue) => `  ${formatIssue(issue)}`);
  return lines.length ? [paint(noun === "problem" ? "red" : "yellow", heading), "", ...lines] : [];
}
