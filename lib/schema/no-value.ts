import { Checker } from "./checker.js";
import type { Definition, FieldChecker } from "./definition.js";
import { type RawValue, typedText } from "./raw-value.js";

// Two ways for a source to give no value: a key that is left blank, and null for a key of a map.

/** Whether a key is left blank, as YAML's `a:` and INI's `a =`, and its field has no use for that. */
export function isUnset(field: Definition, at: RawValue, checker: FieldChecker): boolean {
  const { text, file, byName, reference } = at.readOptions;
  // A reference is read as a variable is.
  if (reference) return at.raw === "" && field.kind.shape !== "string";
  if (at.raw === null) return refuses(field, at, checker) && typedText(at) === "";
  // Blank text is a string, even one that is too short. Variables have a rule of their own.
  const isBlank = at.raw === "" && !!text && !!file && !byName;
  return isBlank && field.kind.name !== "string" && refuses(field, at, checker);
}

/** Whether `null` is a value of a map's item, and so cannot stand for the removal of its key. */
export function holdsNull({ kind }: Definition): boolean {
  return !!kind.optional || kind.shape === "any";
}

/** Whether a map is to have no item for a key that a source sets to `null`. */
export function removesKey(
  item: Definition,
  at: RawValue,
  checker: FieldChecker,
  isBelow: boolean,
): boolean {
  if (at.raw !== null && at.raw !== "null") return false;
  const { exact, text } = at.readOptions;
  if (exact || holdsNull(item)) return false;
  // Text has no null, so the word stands for it wherever it cannot be a value.
  if (at.raw === "null") return !!text && refuses(item, at, checker);
  if (typedText(at) === "") return false;
  if (isBelow) return true;
  // With nothing to remove, null is an empty table, if that is a whole one.
  const trial = new Checker(checker.context);
  trial.accept(item, at);
  return !!trial.findings?.list().length;
}

function refuses(field: Definition, at: RawValue, { context }: FieldChecker): boolean {
  return !Checker.lenient(context).read(field, at);
}
