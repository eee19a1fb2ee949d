import type { Format, Locate } from "../data/format.js";
import { isRecord, stringify } from "../data/plain.js";
import { LISTED_ISSUES } from "../issues/config-error.js";
import type { Problem } from "../issues/issue.js";
import { closest, didYouMean } from "../issues/suggest.js";
import { showKey } from "../issues/wording.js";
import type { LoadContext, SourceOptions } from "../load/source.js";
import { type Assignment, assign, shownPath } from "./assignments.js";
import { blankSecret, type EmptyOptions, isRequired, takesBlank } from "./blanks.js";
import { readSecretFile } from "./secret-file.js";
import { VariableNames, type VariableTarget } from "./variable-names.js";

type Variables = Readonly<Record<string, unknown>>;

interface VariableOptions extends SourceOptions, EmptyOptions {
  readonly prefix: string;
  readonly format?: Format | undefined;
  /** Finds a variable's line, when they come from a document. */
  readonly locate?: Locate | undefined;
}

/** Whether Kubernetes made a variable, for a service whose name happens to fit the prefix. */
function isServiceLink(name: string, variables: Variables): boolean {
  const [, service, rest] =
    /^(.+?)_(SERVICE_HOST|SERVICE_PORT(?:_.+)?|PORT(?:_\d+_(?:TCP|UDP|SCTP)(?:_[A-Z]+)?)?)$/.exec(
      name,
    ) ?? [];
  if (!service || variables[`${service}_SERVICE_HOST`] === undefined) return false;
  const isLink = (key: string): boolean => /^(tcp|udp|sctp):\/\//.test(String(variables[key]));
  const port = variables[`${service}_SERVICE_PORT`];
  // The pod may set its own PORT over the link's, which leaves the others.
  return isLink(`${service}_PORT`) || (rest !== "PORT" && isLink(`${service}_PORT_${port}_TCP`));
}

function unknownVariable(name: string, names: VariableNames, suggest: boolean): Problem {
  const near = suggest ? closest(name, names.settings.keys()) : undefined;
  const ofFile = names.find(name.replace(/_FILE$/i, ""));
  const advice = ofFile ? " Only a secret can be read from a _FILE." : didYouMean(near);
  const key = near ? showKey(name) : names.shown(name);
  return { code: "unknown", key, message: `${key} is not a setting.${advice}` };
}

/** Turns variables into the data for `load` to return. */
export function readVariables(
  variables: Variables,
  options: VariableOptions,
  context: Pick<LoadContext, "table" | "describe" | "underlay" | "report" | "warn">,
): unknown {
  const { table } = context;
  const names = new VariableNames(table, options.prefix);
  const inDocument = !!options.locate;
  const assignments = new Map<string, Assignment>();
  const blanks = new Map<string, Problem | false>();
  let unknown = 0;

  for (const [name, given] of Object.entries(variables)) {
    if (given === undefined || name === "$version" || isServiceLink(name, variables)) continue;
    const direct = names.find(name);
    const ofFile = !direct && /_FILE$/i.test(name) ? names.find(name.slice(0, -5)) : undefined;
    const target: VariableTarget | undefined = direct ?? (ofFile?.secret ? ofFile : undefined);
    const position = () => {
      const { line, column } = options.locate?.([name]) ?? {};
      return { ...(line && { line }), ...(column && { column }) };
    };

    if (!target) {
      if (!names.hasPrefix(name) && !(inDocument && !options.prefix && options.unknownKeys))
        continue;
      const problem = { ...unknownVariable(name, names, unknown++ < LISTED_ISSUES), ...position() };
      // The environment is shared and inherited, so a stray variable is an error only on request.
      (options.unknownKeys === "error" ? context.report : context.warn)(problem);
      continue;
    }

    // A migration may give a list or table, which a save writes as JSON.
    const text = Array.isArray(given) || isRecord(given) ? stringify(given) : String(given);
    const mayBeBlank =
      direct && takesBlank(direct.field, options) && (options.allowSecrets || !target.secret);
    if (!text.trim() && !mayBeBlank) continue;
    const { path, hidden } = shownPath(table, target.path);
    const place = { key: name, ...position() };
    const shownPlace = hidden ? position() : place;
    const value =
      direct || !options.allowSecrets
        ? text
        : readSecretFile(text, { path, ...shownPlace }, context);
    if (value === undefined || (options.empty && !value.trim())) continue;

    const id = JSON.stringify(target.path);
    const first = assignments.get(id);
    // A blank variable beside its _FILE is a placeholder, as in many compose files.
    if (first && value === "" && /_FILE$/i.test(first.place.key ?? "")) continue;
    if (first && first.value !== value && (direct || first.value !== "")) {
      const outcome = inDocument ? "The last one is used." : "Unset one.";
      const spellings = hidden ? "" : `, as ${first.place.key} and as ${name}`;
      const message = `${path} is given twice${spellings}. ${outcome}`;
      (inDocument ? context.warn : context.report)({
        code: "syntax",
        path,
        message,
        ...shownPlace,
      });
    }
    assignments.set(id, { path: target.path, value, place });
    const isBlank = target.secret && !value.trim() && isRequired(target.field);
    blanks.set(id, isBlank && blankSecret({ path, ...shownPlace }));
  }
  for (const blank of blanks.values()) if (blank) context.warn(blank);
  return assign([...assignments.values()], context, {
    text: true,
    byName: true,
    channel: "env",
    embedded: options.format,
    section: [],
  });
}
