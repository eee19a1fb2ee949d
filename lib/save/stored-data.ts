import { ConfigError } from "../issues/config-error.js";
import { advise } from "../issues/wording.js";
import type { Traced } from "../load/trace.js";
import { expand } from "../schema/embedded.js";
import { standalone } from "../schema/raw-value.js";
import type { Change } from "./change.js";
import type { Encoded } from "./expected.js";
import { cannotSave, isOwn, type Position } from "./position.js";

/** Encodes a part of a table, map or list. */
export type EncodePart = (at: Position, change: Change | undefined) => Encoded;

/** The writable layer's data for a table, map or list, parsed if it is held as one text. */
export function opened({ raw, encoding }: Position): unknown {
  if (typeof raw !== "string") return raw;
  return expand(standalone(raw, "", encoding.target.readOptions), raw)?.raw ?? raw;
}

/** What a change to a map or list is made to. Its default is out of force once any source gives it. */
export function collectionAt({ stored, shown, encoding }: Position): Traced | undefined {
  if (stored?.givers.length) return stored;
  return shown?.givers.length && !encoding.rewrites ? undefined : (stored ?? shown);
}

/** Throws if an edit would overwrite data that could not be read, and so lose what is in it. */
export function checkReadable(at: Position, complete = true): void {
  const { raw, stored, encoding } = at;
  // A forgiving source has skipped such data, and nobody could mend it by hand.
  if (raw == null || raw === "" || encoding.target.source.forgiving === true) return;
  const isRead = !!stored?.givers.some((giver) => isOwn(encoding, giver));
  if (complete && (isRead || typeof opened(at) === "object")) return;
  const reason = `what is stored for it is not valid, so its other keys would be lost${advise(". Mend or remove it, and save again")}`;
  const refusal = cannotSave(encoding.entry, encoding.target, reason).issues;
  // The load's own issues say where the fault is.
  const faults = encoding.faults().filter(({ path }) => `${path}.`.startsWith(`${at.path}.`));
  const place = complete ? faults[0] : undefined;
  throw new ConfigError([
    ...(complete ? [] : faults),
    ...refusal.map((issue) => ({ ...place, ...issue })),
  ]);
}
