/** Far longer than a write takes to reach the other tabs. */
const HOLD_MS = 2000;
const RETRY_MS = 10;

/** The events of a page that may be on its way out. */
const LEAVING: readonly unknown[] = ["pagehide", "visibilitychange", "unload"];

/**
 * Takes a lock for a while. Resolves to nothing if it is taken. It does not hold up a page that is
 * left, or that is refused locks.
 */
function claim(name: string): Promise<unknown> {
  return new Promise((resolve) => {
    addEventListener("pagehide", resolve);
    navigator.locks
      .request(name, { ifAvailable: true }, (lock) => {
        if (lock) resolve(lock);
        return new Promise((release) => setTimeout(release, lock ? HOLD_MS : RETRY_MS));
      })
      .then(resolve, resolve)
      .then(() => removeEventListener("pagehide", resolve));
  });
}

/**
 * Runs `write` once this tab has seen all that other tabs wrote under `key`, and ahead of their
 * next write.
 *
 * A plain lock would not do: each process has its own copy of `localStorage`, which may lag behind
 * the lock. So every write ends with a new revision, and the lock is named after the revision that
 * it replaces. A tab whose copy is behind asks for a lock that is taken, and has to try again.
 */
export async function takeTurn(key: string, write: () => void): Promise<void> {
  const marker = `${key}:revision`;
  // A page that is being left gets no more answers, so it writes out of turn or not at all.
  while (!LEAVING.includes(window.event?.type)) {
    const revision = localStorage.getItem(marker);
    // Browsers reserve the lock names that start with a hyphen.
    const name = `${marker}:${revision}`.replace(/^-/, " -");
    if ((await claim(name)) && revision === localStorage.getItem(marker)) break;
  }
  write();
  try {
    localStorage.setItem(marker, crypto.randomUUID());
  } catch {
    // The data is saved. With no room for a revision, the next save waits for the lock to lapse.
  }
}
