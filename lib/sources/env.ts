import type { Format } from "../data/format.js";
import { DeclarationError } from "../issues/config-error.js";
import { checkSourceOptions } from "../load/options.js";
import type { Source, SourceOptions } from "../load/source.js";
import { checkFormat } from "./document.js";
import { variableName } from "./variable-names.js";
import { readVariables } from "./variables.js";

export interface EnvOptions extends SourceOptions {
  /** What the variables start with: with `"APP"`, `db.maxIdle` is `APP_DB_MAX_IDLE`. May be `""`. */
  readonly prefix: string;
  /** The variables to read, in place of `process.env`. */
  readonly vars?: Readonly<Record<string, unknown>> | undefined;
  /** The format of a whole table, list or map in one variable. JSON always works. */
  readonly format?: Format | undefined;
}

/** Environment variables. They are read at each load, and never changed. */
export function env(options: EnvOptions): Source {
  if (typeof options?.prefix !== "string") {
    throw new DeclarationError(
      'env() needs a prefix, such as env({ prefix: "APP" }). It may be "".',
    );
  }
  checkSourceOptions(options, { prefix: [], vars: [], format: [] });
  if (options.format !== undefined) checkFormat(options.format);
  // Left out of the source, so that printing it does not print them.
  const { vars, ...common } = options;
  if (vars !== undefined && typeof vars !== "object") {
    throw new DeclarationError("vars must be an object.");
  }
  return {
    ...common,
    name: options.name ?? "env",
    hint: (setting, table) => variableName(options.prefix, setting, table),
    load: (context) => readVariables(vars ?? globalThis.process?.env ?? {}, common, context),
  };
}
