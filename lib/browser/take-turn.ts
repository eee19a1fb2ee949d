/** Far longer than a write takes to reach the other tabs. */
const HOLD_MS = 2000;
const RETRY_MS = 10;

/**
 * Runs `write` once this tab has seen all that other tabs wrote under `key`, and ahead of their
 * next write.
 *
 * A plain lock would not do: each process has its own copy of `localStorage`, which may lag behind
 * the lock. So every write ends with a new revision, and the lock is named after the revision that
 * it replaces. A tab whose copy is behind asks for a lock that is taken, and has to try again.
 */
export function takeTurn(key: string, write: () => void): Promise<void> {
  const marker = `${key}:revision`;
  return new Promise((resolve, reject) => {
    const attempt = (): void => {
      const revision = localStorage.getItem(marker);
      navigator.locks
        .request(`${marker}:${revision}`, { ifAvailable: true }, (lock) => {
          if (!lock || revision !== localStorage.getItem(marker)) {
            return void setTimeout(attempt, RETRY_MS);
          }
          write();
          // The data is saved, even if there turns out to be no room for the revision.
          resolve();
          localStorage.setItem(marker, crypto.randomUUID());
          return new Promise((release) => setTimeout(release, HOLD_MS));
        })
        .catch(reject);
    };
    attempt();
  });
}
