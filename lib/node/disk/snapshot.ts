import { isError } from "../../issues/realms.js";
import { type Content, sameBytes } from "./read.js";

/** What a source's files held at one moment, by path. A file that could not be read has its error. */
export type Snapshot = ReadonlyMap<string, Content | Error>;

/** Whether two snapshots hold the same. With `untouched`, nothing was even rewritten in between. */
export function sameSnapshot(a: Snapshot, b: Snapshot, untouched = false): boolean {
  return (
    a.size === b.size &&
    [...a].every(([path, first]) => {
      const second = b.get(path);
      if (isError(first)) return isError(second) && first.message === second.message;
      if (!second || isError(second)) return false;
      return (
        sameBytes(first.bytes, second.bytes) && (!untouched || first.modified === second.modified)
      );
    })
  );
}

/** The bytes of one file in a snapshot, if it was there and could be read. */
export function bytesIn(snapshot: Snapshot, path: string): Buffer | undefined {
  const content = snapshot.get(path);
  return isError(content) ? undefined : content?.bytes;
}
