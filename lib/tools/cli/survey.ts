import { ConfigError, formatIssue } from "../../issues/config-error.js";
import type { Issue } from "../../issues/issue.js";
import type { Layer } from "../../layers/layer.js";
import { readSources, stack } from "../../layers/load.js";
import { type Reading, runAwaiting } from "../../layers/reading.js";
import { resolve } from "../../layers/resolve.js";
import { type LoadOptions, Setup } from "../../layers/setup.js";
import type { Source } from "../../layers/source.js";
import { Reader } from "../../schema/reader.js";
import type { Slot } from "../../schema/setting.js";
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
  readonly setup: Setup;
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
    readonly readings: readonly Reading[],
  ) {
    this.setup = state.setup;
    this.layers = stack(this.setup, readings, new Reader(this.setup, true));
    this.writableRank = state.writableRank(this.layers);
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
    const state = new State(new Setup(table, options), {
      onWarning: (issue) => void heard.push(issue),
    });
    return new Survey(state, heard, await runAwaiting(readSources(state.setup)));
  }

  /** The configuration if a source held other data. Only the warnings that are new are kept. */
  withData(source: Source, data: unknown): Survey {
    const readings = this.readings.map((reading) => {
      const sheet = reading.sheets.at(-1);
      if (reading.source !== source || !sheet) return reading;
      return { ...reading, sheets: reading.sheets.with(-1, { ...sheet, data }) };
    });
    return new Survey(this.state, this.heard, readings);
  }

  /** The errors of a load in which some entries have these values, whatever the sources say. */
  errorsWith(values: ReadonlyMap<Slot, unknown>): readonly Issue[] {
    const rest = { memo: undefined, from: undefined, fromMemo: undefined, under: undefined };
    // Data that is only looked at or tried out must not end up in a source's cache.
    const unheard = this.readings.map((reading) => ({ ...reading, listeners: [] }));
    try {
      adopt(this.state, unheard, {
        overrideOf: ({ slot }) =>
          values.has(slot)
            ? { action: "write", value: values.get(slot), done: false, ...rest }
            : undefined,
      });
      return [];
    } catch (error) {
      if (error instanceof ConfigError) return error.issues;
      throw error;
    }
  }

  /** Whatever there is of a value. */
  valueAt(slot: Slot, layers = this.layers): unknown {
    return resolve(slot, layers, new Reader(this.setup, true));
  }

  /** Whether a problem may have kept a value from being the one that was meant. */
  doubts(slot: Slot): boolean {
    const reader = new Reader(this.setup);
    resolve(slot, stack(this.setup, this.readings, reader), reader);
    return !!reader.findings?.spoils(slot.path);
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
