import type { Locate, Place } from "../data/format.js";
import { isRecord } from "../data/plain.js";
import type { FieldChecker, ReferenceCheck } from "../schema/definition.js";
import {
  pathOf,
  type RawValue,
  type References,
  reread,
  stepsTo,
  within,
} from "../schema/raw-value.js";
import { isRequired } from "./blanks.js";
import { type Expanded, ONE_REFERENCE } from "./expand-text.js";

/** A document's data with its references filled in. */
export interface Expansion {
  readonly data: unknown;
  /** The values that have references, by their keys as JSON. */
  readonly found?: ReadonlyMap<string, Expanded>;
  readonly references?: References | undefined;
}

interface ReferencePlace extends Place {
  readonly expanded?: Expanded;
}

/**
 * Adds to the place of each reference what became of it. A value may be read under other keys than
 * it is stored at, as a dotted key is, but it keeps its place.
 */
export function locateReferences(locate: Locate, { found }: Expansion): Locate {
  if (!found?.size) return locate;
  const nearest: Locate = (path) => locate(path) ?? (path.length ? nearest(path.slice(0, -1)) : {});
  return (path): ReferencePlace | undefined => {
    const expanded = found.get(JSON.stringify(path));
    return expanded ? { ...nearest(path), expanded } : locate(path);
  };
}

const LITERAL = "For a $ that is text, write $$";

/** Tells the fields which values were references. With `ofVariables`, those go by their names. */
export function referencesIn(
  found: ReadonlyMap<string, Expanded>,
  ofVariables: boolean,
): ReferenceCheck | undefined {
  if (!found.size) return;
  const hasFault = [...found.values()].some(({ fault }) => fault !== undefined);

  function expandedAt(at: RawValue): Expanded | undefined {
    if (typeof at.raw !== "string") return;
    const place: ReferencePlace | undefined = at.readOptions.locate?.(stepsTo(at, "key"));
    return ofVariables ? found.get(JSON.stringify([place?.key])) : place?.expanded;
  }

  function faultyIn(at: RawValue, deep: boolean): RawValue[] {
    if (expandedAt(at)?.fault !== undefined) return [at];
    const parts = deep && (isRecord(at.raw) || Array.isArray(at.raw)) ? Object.entries(at.raw) : [];
    return parts.flatMap(([key, raw]) => faultyIn(within(at, undefined, key, raw), deep));
  }

  return {
    mark(at) {
      const { allowSecrets, channel = "link", source, reference } = at.readOptions;
      const expanded = !reference && expandedAt(at);
      if (!expanded) return at;
      // The value is a variable's rather than the file's, so a save copies it nowhere.
      return reread(at, at.raw, {
        reference: true,
        owner: { name: `a reference in ${source}` },
        channel,
        file: false,
        text: true,
        allowSecrets: allowSecrets || !!expanded.external,
      });
    },

    refuses({ kind }, at, checker) {
      if (kind.secret && !ofVariables) warnIfBlank(at, checker);
      if (!hasFault) return false;
      // The parts of a table, map or list come here by themselves.
      const faulty = faultyIn(at, !kind.members && !kind.item);
      for (const each of faulty) {
        const { fault, text } = expandedAt(each) as Expanded;
        // What looks like a name may be a piece of a password.
        const hidden = (at.readOptions.conceal ?? kind.conceal) && !ONE_REFERENCE.test(text);
        const where = ofVariables ? " in the environment or on an earlier line" : "";
        const problem = fault
          ? `the variable ${hidden ? "that it names" : fault} is not set. Set it${where}, or write \${${hidden ? "NAME" : fault}:-fallback}`
          : `a reference is \${NAME} or \${NAME:-fallback}`;
        checker.reportInvalid(each, `${problem}. ${LITERAL}`);
      }
      return faulty.length > 0;
    },
  };
}

/** A reference to a blank variable fills a required secret as the variable itself would. */
function warnIfBlank(at: RawValue, checker: FieldChecker): void {
  if (at.raw !== "" || !at.readOptions.reference) return;
  const path = pathOf(at);
  const entry = checker.context.layout?.byPath.get(path);
  if (!entry || !isRequired(entry.field)) return;
  const message = `${path} is a required secret, but its reference is blank. Give the variable a value.`;
  checker.note("secret", at, message, true);
}
