import { isRecord, MAX_DEPTH, mapValues, own } from "../data/plain.js";
import { isDate } from "../issues/realms.js";
import type { Definition, Kind } from "./definition.js";
import { Secret, secretLike } from "./secret.js";

/** A copy of a default, which its owner may go on to change. The app's own types stay as given. */
export function copyInput(kind: Kind | undefined, input: unknown, outer: unknown[] = []): unknown {
  if (typeof input !== "object" || !input || outer.length > MAX_DEPTH) return input;
  // Data that contains itself is left for the checker to refuse.
  if (kind?.keptAsGiven || outer.includes(input)) return input;
  if (kind?.inner) return copyInput(kind.inner.kind, input, outer);
  const way = [...outer, input];
  const copy = (part: unknown, key: string | number): unknown => {
    const field = kind?.item ?? (own(kind?.members, key) as Definition | undefined);
    return copyInput(field?.kind, part, way);
  };
  if (input instanceof Secret) return secretLike(input, copyInput(kind, input.reveal(), way));
  if (isDate(input)) return new Date(input);
  if (Array.isArray(input)) return input.map(copy);
  return isRecord(input) ? mapValues(input, copy) : input;
}
