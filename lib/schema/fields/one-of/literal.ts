import { define } from "../../define.js";
import { type Definition, definitionOf } from "../../definition.js";
import { boolean } from "../boolean.js";
import { enumeration } from "../enum.js";

/** A value that stands for the field that accepts it alone. */
export type Literal = boolean | number | string;

/** The field for one value, which is read in all the spellings of its type: `off` for `false`. */
export function literal(value: Literal): Definition {
  if (typeof value !== "boolean") return definitionOf(enumeration([value]), "A value");
  const { kind } = definitionOf(boolean(), "A value");
  return define(undefined, () => ({
    ...kind,
    name: `${value}`,
    expects: `${value}`,
    holds: (raw) => raw === value,
    read: (...given) => (kind.read(...given) === value ? value : undefined),
    schema: () => ({ const: value }),
  }));
}
