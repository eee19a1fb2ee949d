import { DEFAULT_MAX_BYTES } from "../../sources/document.js";
import { codeOf, fs, paths } from "../disk/builtins.js";
import { adviceOnAbsent, failure, refusal } from "../disk/failure.js";
import { PassedOver, whyOutOfReach } from "../disk/passed-over.js";
import { type Content, readContent } from "../disk/read.js";
import { bytesIn, type Snapshot, sameSnapshot } from "../disk/snapshot.js";
import type { Subject } from "../disk/tracker.js";

/** How to look at a folder's files. If the folder is at fault, the error is under its own path. */
export function subjectOf(folder: string, optional: boolean | undefined): Subject {
  function readAll(): Snapshot {
    const snapshot = new Map<string, Content | Error>();
    try {
      for (const name of fs().readdirSync(folder).sort()) {
        const path = paths().join(folder, name);
        const content = name.startsWith(".") ? undefined : readEntry(path);
        if (content) snapshot.set(path, content);
      }
    } catch (error) {
      const reason = optional && whyOutOfReach(folder);
      if (reason) snapshot.set(folder, new PassedOver(folder, reason));
      else if (codeOf(error) !== "ENOENT")
        snapshot.set(folder, failure("The folder cannot be read", error));
      else if (!optional) {
        const advice = adviceOnAbsent(folder, "Create it, or make the source optional.");
        snapshot.set(folder, refusal(`There is no such folder.${advice}`));
      }
    }
    return snapshot;
  }

  return {
    paths: [folder],
    look() {
      // Kubernetes swaps all files at once, which may fall between the reads of two.
      let snapshot = readAll();
      for (let tries = 0; tries < 3; tries++) {
        const again = readAll();
        if (sameSnapshot(snapshot, again)) break;
        snapshot = again;
      }
      return snapshot;
    },
    unfinished(before, now) {
      const size = (snapshot: Snapshot, path: string) => bytesIn(snapshot, path)?.length;
      const ended = (snapshot: Snapshot, path: string) => bytesIn(snapshot, path)?.at(-1) === 0x0a;
      return [...before.keys(), ...now.keys()].some(
        (path) =>
          (!size(now, path) && size(now, path) !== size(before, path)) ||
          (ended(before, path) && !ended(now, path)),
      );
    },
  };
}

function readEntry(path: string): Content | Error | undefined {
  try {
    // A link without a target is a key that Kubernetes has just removed.
    const stats = fs().statSync(path, { throwIfNoEntry: false });
    if (!stats || stats.isFile()) return stats && readContent(path, DEFAULT_MAX_BYTES);
    return new NotAFile();
  } catch (error) {
    return failure("The file cannot be read", error);
  }
}

/** Stands for a folder, pipe or socket, which matters only if it is named like a setting. */
export class NotAFile extends Error {}
