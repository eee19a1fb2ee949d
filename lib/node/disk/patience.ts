import { codeOf, sleep } from "./builtins.js";

/** The waits add up to about two seconds, which is well within the life of a lock. */
const WAITS_MS = [10, 20, 40, 80, 150, 300, 400, 500, 500];

/**
 * Whether an error may pass by itself. Windows gives these while a virus scanner or an indexer has
 * a file open, or a folder is being deleted. Its shares and drives do so on other systems too.
 */
function mayPass(error: unknown): boolean {
  const code = codeOf(error);
  return (
    code === "EPERM" || code === "EBUSY" || (code === "EACCES" && process.platform === "win32")
  );
}

/** Runs a step, and again for a while if it fails with an error that may pass. */
export async function patiently<T>(step: () => T | Promise<T>): Promise<T> {
  for (const wait of WAITS_MS) {
    try {
      return await step();
    } catch (error) {
      if (!mayPass(error)) throw error;
    }
    await sleep(wait);
  }
  return step();
}
