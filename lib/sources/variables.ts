import type { Format, Locate } from "../data/format.js";
import { Meter } from "../data/meter.js";
import { isRecord, stringify } from "../data/plain.js";
import { LISTED_ISSUES, MAX_ISSUES } from "../issues/config-error.js";
import type { Problem } from "../issues/issue.js";
import { closest, didYouMean } from "../issues/suggest.js";
import { advise, showKey } from "../issues/wording.js";
import type { LoadContext, SourceOptions } from "../load/source.js";
import { placeIfRoom } from "../schema/raw-value.js";
import { type Assignment, assign, shownPath } from "./assignments.js";
import { blankSecret, type EmptyOptions, isRequired, takesBlank } from "./blanks.js";
import { byRank, isOutranked } from "./destination.js";
import { isQuoted, keptQuotes } from "./quotes.js";
import { readSecretFile, type SecretFileContext } from "./secret-file.js";
import { serviceLinks } from "./service-links.js";
import { type NamingOptions, VariableNames, type VariableTarget } from "./variable-names.js";

type Variables = Readonly<Record<string, unknown>>;

interface VariableOptions extends SourceOptions, EmptyOptions, NamingOptions {
  readonly prefix: string;
  readonly format?: Format | undefined;
  /** Finds a variable's line, when they come from a document. */
  readonly locate?: Locate | undefined;
}

type Context = Pick<LoadContext, "table" | "describe" | "underlay" | "warn"> & SecretFileContext;

/** A variable that stands for a setting. */
interface Variable extends VariableTarget {
  readonly name: string;
  readonly text: string;
}

function positionOf(name: string, { locate }: VariableOptions): Pick<Problem, "line" | "column"> {
  const { line, column } = placeIfRoom(locate, [name]) ?? {};
  return { ...(line && { line }), ...(column && { column }) };
}

function unknownVariable(
  name: string,
  names: VariableNames,
  options: VariableOptions,
  suggest: boolean,
): Problem {
  const near = suggest ? closest(name, names.settings.keys()) : undefined;
  const ofFile = names.find(name.replace(/_FILE$/i, ""));
  const advice = ofFile ? advise(" Only a secret can be read from a _FILE.") : didYouMean(near);
  const key = near ? showKey(name) : names.shown(name);
  const what = options.declaredOnly
    ? "the env name of any field, and declaredOnly reads no others"
    : "a setting";
  return {
    code: "unknown",
    key,
    message: `${key} is not ${what}.${advice}`,
    ...positionOf(name, options),
  };
}

/** The variables that stand for settings, present names first. The others are reported or skipped. */
function recognize(variables: Variables, options: VariableOptions, context: Context): Variable[] {
  const names = new VariableNames(context.table, options.prefix, options);
  const links = serviceLinks(variables);
  const ownsAll = options.locate && !options.prefix && options.unknownKeys;
  const found: Variable[] = [];
  let unknown = 0;
  const meter = new Meter();
  for (const name of Object.keys(variables)) {
    meter.step();
    const given = variables[name];
    if (given === undefined || name === "$version" || links.has(name)) continue;
    const target = names.targetOf(name);
    if (target) {
      // A migration may give a list or table, which a save writes as JSON.
      const text = Array.isArray(given) || isRecord(given) ? stringify(given) : String(given);
      meter.step(target.path.length * 16);
      found.push({ name, text, ...target });
    } else if (unknown <= MAX_ISSUES && (ownsAll || names.hasPrefix(name))) {
      const problem = unknownVariable(name, names, options, unknown++ < LISTED_ISSUES);
      // The environment is shared and inherited, so a stray variable is an error only on request.
      (options.unknownKeys === "error" ? context.report : context.warn)(problem);
    }
  }
  return found.sort(byRank);
}

/** Turns variables into the data for `load` to return. */
export function readVariables(
  variables: Variables,
  options: VariableOptions,
  context: Context,
): unknown {
  const inDocument = !!options.locate;
  const assignments = new Map<string, Assignment & Variable>();
  const blanks = new Map<string, Problem | false>();
  const meter = new Meter();

  for (const variable of recognize(variables, options, context)) {
    meter.step();
    const { name, text, field, secret, viaFile } = variable;
    const mayBeBlank = !viaFile && takesBlank(field, options) && (options.allowSecrets || !secret);
    if ((!text.trim() && !mayBeBlank) || isOutranked(variable, assignments)) continue;
    const { path, hidden } = shownPath(context.table, variable.path);
    const position = positionOf(name, options);
    const place = { key: name, ...position };
    const about = { path, ...(hidden ? position : place) };
    // In a document, the quotes that are left were put inside others on purpose.
    if (!inDocument && !viaFile && isQuoted(text)) context.warn(keptQuotes(about));
    const value = viaFile && options.allowSecrets ? readSecretFile(text, about, context) : text;
    if (value === undefined || (options.empty && !value.trim())) continue;

    const id = JSON.stringify(variable.path);
    const first = assignments.get(id);
    // A blank variable beside its _FILE is a placeholder, as in many compose files.
    if (first && value === "" && /_FILE$/i.test(first.name)) continue;
    if (first && first.value !== value && (!viaFile || first.value !== "")) {
      const outcome = inDocument ? "The last one is used." : "Unset one.";
      const spellings = hidden ? "" : `, as ${first.name} and as ${name}`;
      const message = `${path} is given twice${spellings}. ${outcome}`;
      (inDocument ? context.warn : context.report)({ code: "syntax", message, ...about });
    }
    assignments.set(id, { value, place, ...variable });
    blanks.set(id, secret && !value.trim() && isRequired(field) && blankSecret(about));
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
