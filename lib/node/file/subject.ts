import { REREAD } from "../../data/format.js";
import { DEFAULT_MAX_BYTES } from "../../sources/document.js";
import { decode } from "../disk/decode.js";
import { bytesIn, type Snapshot } from "../disk/snapshot.js";
import type { Subject } from "../disk/tracker.js";
import { lookAt } from "./candidates.js";
import type { FileOptions } from "./options.js";
import type { FileTarget } from "./target.js";

/** How to look at a file: at the nearest of its candidates that exists. */
export function subjectOf(target: FileTarget, options: FileOptions): Subject {
  const { candidates, format, declared } = target;
  const { maxBytes = DEFAULT_MAX_BYTES, encoding } = options;

  /** The signs by which a whole document differs from a piece of one. None if it does not parse. */
  function measure(snapshot: Snapshot): { values: number; ended: boolean } | undefined {
    const [path = ""] = snapshot.keys();
    const bytes = bytesIn(snapshot, path);
    if (!bytes?.length) return;
    try {
      const { text } = decode(bytes, encoding);
      const data = format.parse(text, { ...REREAD, ...declared, maxBytes });
      return { values: countValues(data), ended: /[\r\n]$/.test(text) };
    } catch {
      return undefined;
    }
  }

  return {
    paths: candidates,
    look: () => lookAt(target, options),
    unfinished(before, now) {
      const [was, is] = [measure(before), measure(now)];
      // A search falls back on a file further up while an editor recreates the nearer one.
      const lost = [...before.keys()].some((path) => !now.has(path));
      return !is || lost || (!!was && (is.values < was.values || (was.ended && !is.ended)));
    },
  };
}

function countValues(data: unknown): number {
  if (typeof data !== "object" || !data) return data === null || data === "" ? 0 : 1;
  return Object.values(data).reduce<number>((sum, value) => sum + countValues(value), 1);
}
