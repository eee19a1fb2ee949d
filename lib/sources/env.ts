import type { Format } from "../data/format.js";
import type { Data } from "../data/plain.js";
import { DeclarationError } from "../issues/config-error.js";
import { BOOLEAN } from "../issues/options.js";
import { checkSourceOptions } from "../load/options.js";
import type { Source, SourceOptions } from "../load/source.js";
import { EMPTY_OPTIONS, type EmptyOptions } from "./blanks.js";
import { checkFormat } from "./document.js";
import { followingSecretFiles } from "./secret-watch.js";
import { variableName } from "./variable-names.js";
import { readVariables } from "./variables.js";

// An interface, such as Cloudflare's `Env`, has no index signature. A list or `Map` stays refused.
type Variables =
  Readonly<Record<string, unknown>> | (object & { readonly [Symbol.iterator]?: never });

export interface EnvOptions extends SourceOptions, EmptyOptions {
  /** What the variables start with: with `"APP"`, `db.maxIdle` is `APP_DB_MAX_IDLE`. May be `""`. */
  readonly prefix: string;
  /** The variables to read, in place of `process.env`. */
  readonly vars?: Variables | undefined;
  /** Read only the fields that have an exact `env` name, and make no names from paths. */
  readonly declaredOnly?: boolean | undefined;
  /** The format of a whole table, list or map in one variable. JSON always works. */
  readonly format?: Format | undefined;
}

/**
 * Environment variables. They are read at each load, and never changed. Under `watch`, the files
 * that `_FILE` variables name are followed.
 */
export function env(options: EnvOptions): Source {
  if (typeof options?.prefix !== "string") {
    throw new DeclarationError(
      'env() needs a prefix, such as env({ prefix: "APP" }). It may be "".',
    );
  }
  checkSourceOptions(options, EMPTY_OPTIONS, {
    prefix: [],
    vars: [],
    format: [],
    declaredOnly: BOOLEAN,
  });
  if (options.format !== undefined) checkFormat(options.format);
  // Left out of the source, so that printing it does not print them.
  const { vars, ...common } = options;
  if (vars !== undefined && typeof vars !== "object") {
    throw new DeclarationError("vars must be an object.");
  }
  return followingSecretFiles({
    ...common,
    name: options.name ?? "env",
    hint: (setting, table) => variableName(options.prefix, setting, table, options.declaredOnly),
    load: (context) => {
      const { process } = globalThis;
      const ignoreCase = process?.platform === "win32";
      return readVariables(
        (vars ?? process?.env ?? {}) as Data,
        { ...common, ignoreCase },
        context,
      );
    },
  });
}
