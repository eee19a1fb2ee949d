import { isRecord, own } from "../data/plain.js";
import { DeclarationError } from "../issues/config-error.js";
import { closest, didYouMean } from "../issues/suggest.js";
import { Checker } from "./checker.js";
import { Deferred } from "./deferred.js";
import { type Definition, definitionOf, type Members } from "./definition.js";
import { standalone } from "./raw-value.js";

/**
 * Throws unless the argument of `table` is an object of fields, with names that fit in a path.
 * @notInPages
 */
export function checkFields(fields: unknown): void {
  if (!isRecord(fields)) throw new DeclarationError("table() takes an object of fields.");
  for (const name of Object.keys(fields)) {
    if (!name || name.includes(".") || name === "__proto__") {
      throw new DeclarationError(
        `"${name}" cannot name a field: paths use dots. Nest a table, or use the option key: "${name}".`,
      );
    }
    definitionOf(fields[name], name);
  }
}

/**
 * Throws unless a table's default is an object of defaults for its fields.
 * @notInPages
 */
export function checkTableDefault(fields: Members, defaults: unknown): void {
  if (!isRecord(defaults)) {
    throw new DeclarationError("A table's default must be an object of defaults for its fields.");
  }
  const stray = Object.keys(defaults).find((name) => !Object.hasOwn(fields, name));
  if (stray === undefined) return;
  const advice = didYouMean(closest(stray, Object.keys(fields)));
  throw new DeclarationError(`The table's default sets ${stray}, which is not a field.${advice}`);
}

/**
 * Throws unless a fallback is a function, and its path leads through plain tables to a field.
 * @notInPages
 */
export function checkFallback(fields: Members, path: string, compute: unknown): void {
  let members: Members | undefined = fields;
  for (const name of path.split(".")) {
    const field = own(members, name) as Definition | undefined;
    if (!field) {
      const advice = members
        ? didYouMean(closest(name, Object.keys(members)))
        : " Only plain tables may lie on its way.";
      throw new DeclarationError(`The fallback for ${path} is not for a field.${advice}`);
    }
    members = field.kind.keys && field.kind.members;
  }
  if (members) throw new DeclarationError(`${path} is a table. Give its fields the fallbacks.`);
  if (typeof compute !== "function") {
    throw new DeclarationError(
      `The fallback for ${path} must be a function of the table's values.`,
    );
  }
}

/**
 * Throws for the defaults that their fields would refuse.
 * @notInPages
 */
export function checkDefaults(members: Members): void {
  const checker = new Checker({ defaults: new Map() });
  for (const name of Object.keys(members)) {
    const field = members[name] as Definition;
    const raw = field.options.default;
    if (raw === undefined || typeof raw === "function" || raw instanceof Deferred) continue;
    if (!field.kind.holds?.(raw)) checker.read(field, standalone(raw, name));
  }
  const mistakes = checker.findings?.list().map((issue) => `Invalid default for ${issue.message}`);
  if (mistakes?.length) throw new DeclarationError(mistakes.join("\n"));
}
