import type { SettingNode } from "../../schema/setting.js";
import type { Paint, Report } from "./report.js";
import type { App } from "./survey.js";

/** One run of a command. */
export interface Call {
  readonly app: App;
  readonly root: SettingNode;
  /** What the user types before the command, such as `notes config`. */
  readonly program: string;
  readonly operands: readonly string[];
  /** By name, without the dashes. A switch is `"true"`. */
  readonly options: Readonly<Record<string, string | undefined>>;
  /** For standard output, and for standard error. */
  readonly paint: Paint;
  readonly paintNote: Paint;
}

export interface Option {
  readonly doc: string;
  /** What its value is called in help. A switch has none. */
  readonly value?: string;
  readonly choices?: readonly string[];
}

/** Help, parsing and completion all follow from this. */
export interface Command {
  readonly doc: string;
  /** As help shows them. Brackets make one optional, and dots repeat them. */
  readonly operands: string;
  readonly choices?: readonly string[];
  readonly options: readonly string[];
  run(call: Call): Report | Promise<Report>;
}
