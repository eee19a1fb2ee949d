import type { Traced } from "../load/trace.js";
import type { Definition } from "../schema/definition.js";
import { ABSENT } from "../schema/parts.js";
import { same } from "../schema/values.js";

/** What a value has to load as after a save. A traced value serves as one that must not change. */
export interface Expected {
  readonly field: Definition;
  /** All of the value, or `ABSENT` if only some parts of it are known. */
  readonly value: unknown;
  /** `false` for a field's default, which a function may work out differently in another place. */
  readonly given?: boolean;
  /** The parts that are known. Those of a map or list are all that it may have. */
  readonly parts?: ReadonlyMap<string, Expected> | undefined;
  /** For a parsed value, what it has to be parsed from. */
  readonly input?: Expected | undefined;
}

/** Raw data for the writable layer, or `undefined` for none, and what it is meant to load as. */
export interface Encoded {
  readonly data: unknown;
  readonly expected: Expected | undefined;
}

/** Whether what was loaded is what was expected. */
export function meets(expected: Expected | undefined, loaded: Traced | undefined): boolean {
  if (!expected || expected.given === false) return true;
  const { field, value } = expected;
  if (value !== ABSENT && same(field, value, loaded?.value)) return true;
  if (!loaded) return false;
  const { input } = expected;
  if (input) return !!input.parts && meets(input, loaded.input);

  const { parts } = expected;
  if (!parts || (value !== ABSENT && !parts.size)) return false;
  const form = loaded.structure?.form;
  // It has no `form` if it is absent, or is incomplete without the higher layers.
  if (form ? form !== "table" && loaded.parts.size !== parts.size : !loaded.parts.size)
    return false;
  return [...parts].every(([key, part]) => meets(part, loaded.parts.get(key)));
}
