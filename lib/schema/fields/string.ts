import { define } from "../define.js";
import type { Kind } from "../definition.js";
import type { Builder } from "../types.js";
import { aside, range, textAt } from "./text.js";

export interface StringOptions {
  /** The fewest characters. */
  readonly min?: number;
  /** The most characters. */
  readonly max?: number;
  /** What the text must match. */
  readonly pattern?: RegExp;
}

function stringKind({ min, max, pattern }: StringOptions): Kind {
  const length = range(min, max);
  const rules = [
    length && `${length} character${(max ?? min) === 1 ? "" : "s"}`,
    pattern && `matching ${pattern}`,
  ];
  const holds = (raw: unknown): boolean => {
    if (typeof raw !== "string") return false;
    // Code points, as people and JSON Schema count them.
    const count = length ? [...raw].length : 0;
    // Unlike `test`, `search` keeps no state in a pattern that has the g flag.
    return count >= (min ?? 0) && count <= (max ?? count) && (!pattern || raw.search(pattern) >= 0);
  };
  return {
    name: "string",
    expects: `text${aside(rules.filter(Boolean).join(", "))}`,
    shape: "string",
    holds,
    read(at) {
      const text = textAt(at);
      return typeof text !== "string" || holds(text) ? text : undefined;
    },
    schema: () => ({ type: "string", minLength: min, maxLength: max, pattern }),
  };
}

const RULES = { min: ["a number"], max: ["a number"], pattern: ["an object"] };

const anyString = /* @__PURE__ */ stringKind({});

/** Strings with no rule, which are most, share one kind. */
function kindFor(rules: StringOptions): Kind {
  return (rules.min ?? rules.max ?? rules.pattern) === undefined ? anyString : stringKind(rules);
}

/** Text, exactly as typed: `007`, `true` and `1.10` stay what they are. */
export const string: Builder<string, string, StringOptions> = (options) =>
  define(options, kindFor, RULES);
