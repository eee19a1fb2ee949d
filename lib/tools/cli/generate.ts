import type { KeyCase } from "../../data/key-case.js";
import { hintsFor } from "../../load/hints.js";
import { Loader } from "../../load/loader.js";
import type { Source } from "../../load/source.js";
import type { FileOptions } from "../../node/file/options.js";
import type { Setting, SettingNode } from "../../schema/setting.js";
import type { EnvOptions } from "../../sources/env.js";
import { exactNames, withOlderNames } from "../../sources/variable-names.js";
import { type FormatName, toExample } from "../example/example.js";
import { jsonText } from "../json.js";
import { flagNames, referencePage } from "../markdown.js";
import { toJsonSchema } from "../schema/json-schema.js";
import type { Call } from "./command.js";
import type { Report } from "./report.js";
import { isArgs } from "./survey.js";

/** The case style that was asked for, or else the one that the app saves in. */
function keyCaseOf({ app, options }: Call): KeyCase | undefined {
  const asked = options["key-case"] as KeyCase | undefined;
  return asked ?? app.sources?.findLast((source) => source.keyCase)?.keyCase;
}

/** The version that the app's files are to have. */
function versionOf({ app }: Call): number | undefined {
  const lists = app.sources?.map((source) => (source as FileOptions).migrations);
  return lists?.findLast(Array.isArray)?.length;
}

/** Whether all the app's sources with a prefix read exact names alone. */
function readsDeclaredOnly({ app }: Call): boolean {
  const readers = (app.sources ?? []).filter(
    (source) => "prefix" in source,
  ) as Partial<EnvOptions>[];
  return readers.length > 0 && readers.every(({ declaredOnly }) => declaredOnly);
}

export function schema(call: Call): Report {
  const profiles = call.app.sources?.some((source) => "profile" in source);
  const options = { keyCase: keyCaseOf(call), required: !!call.options.required, profiles };
  return { out: `${jsonText(toJsonSchema(call.app.table, options), 2)}\n` };
}

export function example(call: Call): Report {
  const [format = "toml"] = call.operands;
  const options = {
    keyCase: keyCaseOf(call),
    envPrefix: call.options["env-prefix"],
    declaredOnly: readsDeclaredOnly(call),
    version: versionOf(call),
  };
  return { out: toExample(call.app.table, format as FormatName, options) };
}

/** The reference page, with the variables and flags that the app's own sources read. */
export function docs(call: Call): Report {
  const loader = new Loader(call.app.table, call.app);
  const hints = (setting: Setting, source: Source): string[] =>
    source.hint && (!setting.secret || source.allowSecrets)
      ? hintsFor(loader, setting as SettingNode, [source])
      : [];

  const out = referencePage(
    call.root,
    { keyCase: keyCaseOf(call) },
    {
      variables(setting) {
        const all = loader.sources.flatMap((source) => hints(setting, source));
        // The hint of any other source is a flag, a path or a phrase.
        const names = all.filter(
          (hint) => /^[A-Z_][A-Z\d_]*$/.test(hint) || hint === exactNames(setting)[0],
        );
        return [...new Set(names.flatMap((name) => withOlderNames(name, setting)))];
      },
      flags(setting) {
        const source = loader.sources.find((each) => isArgs(each) && hints(setting, each).length);
        return source ? flagNames(setting, loader.mountOf(source)) : [];
      },
    },
  );
  return { out };
}
