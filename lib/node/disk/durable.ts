import type { Stats } from "node:fs";
import type { FileHandle } from "node:fs/promises";
import { codeOf, fs, paths } from "./builtins.js";
import { patiently } from "./patience.js";
import { readContent, sameBytes } from "./read.js";

/** Makes the names in a folder survive a power cut, where the system has a way to. */
export async function syncFolder(folder: string): Promise<void> {
  const handle = await fs()
    .promises.open(folder, "r")
    .catch(() => undefined);
  // Windows and some network file systems refuse, and the file itself is already in place.
  await handle?.sync().catch(() => {});
  await handle?.close();
}

/** Creates a folder and those above it, durably. */
export async function createFolders(folder: string, mode: number): Promise<void> {
  const { dirname } = paths();
  const first = await fs().promises.mkdir(folder, { recursive: true, mode });
  for (let made = folder; first && made.length >= first.length; made = dirname(made)) {
    await syncFolder(dirname(made));
    if (made === dirname(made)) break;
  }
}

/** Gives an open file the owner and mode of another. Says whether this process may. */
export async function copyAccess(handle: FileHandle, { uid, gid, mode }: Stats): Promise<boolean> {
  const own = await handle.stat();
  try {
    if (own.uid !== uid || own.gid !== gid) await handle.chown(uid, gid);
    if (own.mode !== mode) await handle.chmod(mode & 0o7777);
    return true;
  } catch (error) {
    if (["EPERM", "EINVAL", "ENOTSUP", "ENOSYS"].includes(codeOf(error))) return false;
    throw error;
  }
}

/**
 * Keeps bytes in `<stem>.bak`, as private as the file that they are from, and returns its path.
 * An earlier copy is never overwritten: the next is `<stem>.2.bak`.
 */
export async function keepCopy(stem: string, bytes: Buffer, original: Stats): Promise<string> {
  const { open, unlink } = fs().promises;
  for (let number = 1; ; number++) {
    const path = number > 1 ? `${stem}.${number}.bak` : `${stem}.bak`;
    const handle = await open(path, "wx", 0o600).catch((error) => {
      if (codeOf(error) !== "EEXIST") throw error;
    });
    if (!handle) {
      if (sameBytes(readContent(path, Infinity)?.bytes, bytes)) return path;
      continue;
    }
    try {
      await copyAccess(handle, original);
      await handle.writeFile(bytes);
      await handle.sync();
    } catch (error) {
      await unlink(path);
      throw error;
    } finally {
      await handle.close();
    }
    await syncFolder(paths().dirname(path));
    return path;
  }
}

/** Writes over a file that cannot be replaced. A copy of the old bytes is there until it is done. */
export async function overwrite(
  path: string,
  before: Buffer,
  after: Buffer,
  copyStem: string,
): Promise<void> {
  const { open, unlink } = fs().promises;
  const handle = await patiently(() => open(path, "r+"));
  const write = async (bytes: Buffer, start: number, end: number): Promise<void> => {
    for (let at = start; at < end; )
      at += (await handle.write(bytes, at, end - at, at)).bytesWritten;
  };
  const put = async (bytes: Buffer): Promise<void> => {
    // Growing comes first, so that a full disk shows before any old byte is gone.
    await write(bytes, before.length, bytes.length);
    await write(bytes, 0, Math.min(before.length, bytes.length));
    await handle.truncate(bytes.length);
    await handle.sync();
  };
  try {
    const copy = await keepCopy(copyStem, before, await handle.stat());
    try {
      await put(after);
    } catch (error) {
      await put(before);
      await unlink(copy);
      throw error;
    }
    await patiently(() => unlink(copy));
  } finally {
    await handle.close();
  }
}
