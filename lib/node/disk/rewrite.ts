import type { Stats } from "node:fs";
import { codeOf, fs, os, paths, sleep } from "./builtins.js";
import { copyAccess, createFolders, keepCopy, overwrite, syncFolder } from "./durable.js";
import { refusal } from "./failure.js";
import { type Claim, tryLock } from "./lock.js";
import { followLinks, inConfigHome, isMountPoint } from "./path.js";
import { patiently } from "./patience.js";
import { readContent, sameBytes } from "./read.js";

/** How long a write waits for its turn. It is well past the age at which a lock is taken over. */
const PATIENCE_MS = 30_000;

interface RewriteOptions {
  /** A new file, and a new folder, are for their owner alone. */
  readonly private?: boolean | undefined;
  /** The most that the present file may hold. */
  readonly maxBytes?: number | undefined;
}

/** What a file is to become. */
export interface Revision {
  /** Without any, the file is left as it is. */
  readonly bytes: Buffer | undefined;
  /** Keeps the present file as `<name>.<backup>.bak` first. */
  readonly backup?: string | undefined;
}

/**
 * Replaces a file, under a lock, atomically and durably. Its links, mode and owner stay. `revise`
 * gets the present bytes, and is called again if they change before its result is in place.
 */
export async function rewriteFile<Result extends Revision>(
  path: string,
  revise: (present: Buffer | undefined) => Result,
  options: RewriteOptions = {},
): Promise<Result> {
  const deadline = performance.now() + PATIENCE_MS;
  for (let attempt = 1; performance.now() < deadline; attempt++) {
    const { real } = followLinks(paths().resolve(path));
    const stats = fs().statSync(real, { throwIfNoEntry: false });
    if (stats && !stats.isFile()) throw refusal("Only a regular file can be saved to.");
    const folder = paths().dirname(real);
    if (!stats && !fs().existsSync(folder)) {
      // A save that is refused, or has nothing to write, must not leave a folder behind.
      const revision = revise(undefined);
      if (!revision.bytes) return revision;
      await createFolders(folder, options.private || inConfigHome(folder) ? 0o700 : 0o777);
    }

    const mode = stats || options.private ? 0o600 : 0o666;
    const claim = await patiently(() => lock(real, stats, mode));
    try {
      const result = claim && (await rewriteLocked(real, claim, revise, options));
      if (result) return result;
    } finally {
      await claim?.release();
    }
    // At random, so that rivals fall out of step.
    await sleep(Math.random() * Math.min(4 * attempt, 50));
  }
  throw refusal(`Other processes kept the file busy for ${PATIENCE_MS / 1000} seconds. Try again.`);
}

async function lock(
  path: string,
  stats: Stats | undefined,
  mode: number,
): Promise<Claim | undefined> {
  const { basename, dirname, join } = paths();
  try {
    return await tryLock(join(dirname(path), `.${basename(path)}.lock`), mode);
  } catch (error) {
    // A file that is mounted on its own can be writable in a folder that is not.
    const mounted = stats && stats.dev !== fs().statSync(dirname(path)).dev;
    if (!mounted || !["EACCES", "EROFS"].includes(codeOf(error))) throw error;
    return tryLock(join(os().tmpdir(), `.setpoint-${stats.dev}-${stats.ino}.lock`), mode);
  }
}

/** Gives nothing if it has to be tried again. */
async function rewriteLocked<Result extends Revision>(
  path: string,
  claim: Claim,
  revise: (present: Buffer | undefined) => Result,
  { maxBytes = Infinity }: RewriteOptions,
): Promise<Result | undefined> {
  const { accessSync, constants, existsSync, renameSync, statSync } = fs();
  const { basename, dirname, join } = paths();
  const read = (): Buffer | undefined => readContent(path, maxBytes)?.bytes;
  const present = await patiently(read);
  const revision = revise(present);
  const { bytes, backup } = revision;
  if (!bytes || sameBytes(bytes, present)) return revision;

  const stats = present && statSync(path, { throwIfNoEntry: false });
  // A rename asks only the folder, and would go through a file that was made read-only.
  if (stats) accessSync(path, constants.W_OK);
  const replaceable =
    !stats || (stats.nlink < 2 && !isMountPoint(path) && (await copyAccess(claim.handle, stats)));
  await claim.handle.writeFile(bytes);
  await claim.handle.sync();
  await claim.handle.close();
  const stem = join(dirname(dirname(claim.path)), basename(path));
  if (backup && stats) await keepCopy(`${stem}.${backup}`, present, stats);

  // Editors take no lock. Nothing waits between this last look and the rename.
  const untouched = (): boolean => sameBytes(read(), present) && existsSync(claim.path);
  const replace = (): boolean => {
    if (!untouched()) return false;
    renameSync(claim.path, path);
    return true;
  };
  try {
    if (replaceable) {
      if (!(await patiently(replace))) return;
      await syncFolder(dirname(path));
      return revision;
    }
  } catch (error) {
    if (codeOf(error) === "ENOENT") return;
    // A mount point that the system does not list, or on Windows a file that a program keeps open.
    if (!present || !["EBUSY", "EXDEV", "EPERM", "EACCES"].includes(codeOf(error))) throw error;
  }
  if (!(await patiently(untouched))) return;
  await overwrite(path, present as Buffer, bytes, `${stem}.unsaved`);
  return revision;
}
