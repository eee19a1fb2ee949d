import type { FileHandle } from "node:fs/promises";
import { codeOf, fs, isAbsence, os, paths } from "./builtins.js";
import { patiently } from "./patience.js";

// A lock is a folder. A process claims it by creating a file there whose name is its own, and
// holds it if it then finds no other. Removing a dead owner's claim by that name can never remove
// a newer one, so takeovers do not race.
//
// The claim is also the file that the new content is written to and renamed from. An owner that
// stalls and loses its claim has nothing left to rename, so it cannot undo its successor's work.

/** The age at which a claim is given up for dead, where its process cannot be asked. */
const STALE_MS = 10_000;

const CLAIM = /^(\d+)-([\da-f]+)-[\da-f]+$/;

/** A lock that is held. */
export interface Claim {
  readonly path: string;
  readonly handle: FileHandle;
  release(): Promise<void>;
}

const ignore = (): void => {};

/** Takes the lock, or gives nothing if another process has it. */
export async function tryLock(folder: string, mode: number): Promise<Claim | undefined> {
  const { open, readdir, rmdir, unlink } = fs().promises;
  const { join } = paths();
  const realm = processRealm();
  const name = `${process.pid}-${realm}-${crypto.randomUUID().slice(-12)}`;
  const path = join(folder, name);
  const isTaken = async (): Promise<boolean> => {
    const rivals = (await readdir(folder)).filter((other) => other !== name && CLAIM.test(other));
    const alive = await Promise.all(rivals.map((rival) => survives(folder, rival, realm)));
    return alive.includes(true);
  };

  await createFolder(folder);
  let handle: FileHandle;
  try {
    if (await isTaken()) return;
    handle = await open(path, "wx", mode);
  } catch (error) {
    // The last owner has just removed the folder.
    if (codeOf(error) === "ENOENT") return;
    const removed = await rmdir(folder).then(() => true, ignore);
    // Another user had made the folder, and not yet opened it to others.
    if (removed && codeOf(error) === "EACCES") return;
    throw error;
  }
  const release = async (): Promise<void> => {
    await handle.close().catch(ignore);
    await patiently(() => unlink(path)).catch(ignore);
    await patiently(() => rmdir(folder)).catch(ignore);
  };
  if (!(await isTaken().catch(() => true))) return { path, handle, release };
  await release();
  return undefined;
}

/** Creates the lock's folder so that whoever may write beside it may also write in it. */
async function createFolder(folder: string): Promise<void> {
  const { mkdir, open, stat } = fs().promises;
  const { O_DIRECTORY, O_NOFOLLOW } = fs().constants;
  const { mode, uid, gid } = await stat(paths().dirname(folder));
  try {
    await mkdir(folder);
  } catch (error) {
    if (codeOf(error) === "EEXIST") return;
    throw error;
  }
  // Through a handle, so that a link put in its place cannot lead these changes elsewhere.
  const handle = await open(folder, O_DIRECTORY | O_NOFOLLOW).catch(ignore);
  if (!handle) return;
  await handle.chown(uid, gid).catch(() => handle.chown(-1, gid).catch(ignore));
  await handle.chmod(mode | 0o700).catch(ignore);
  await handle.close();
}

/** Removes a claim if its owner is dead, and says whether it still stands. */
async function survives(folder: string, claim: string, realm: string): Promise<boolean> {
  const { stat, unlink } = fs().promises;
  const path = paths().join(folder, claim);
  const [, pid, claimRealm] = CLAIM.exec(claim) ?? [];
  try {
    const ended = claimRealm === realm && !isRunning(Number(pid));
    if (!ended && Math.abs(Date.now() - (await stat(path)).mtimeMs) < STALE_MS) return true;
    await unlink(path);
  } catch (error) {
    if (!isAbsence(error)) throw error;
  }
  return false;
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) !== "ESRCH";
  }
}

/** Stands for the processes that share our process ids: those of this host and this container. */
function processRealm(): string {
  let namespace = "";
  try {
    namespace = fs().readlinkSync("/proc/self/ns/pid");
  } catch {
    // Only Linux has PID namespaces.
  }
  const hash = process.getBuiltinModule("node:crypto").createHash("sha256");
  return hash.update(`${os().hostname()} ${namespace}`).digest("hex").slice(0, 12);
}
