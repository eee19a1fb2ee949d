import type { FSWatcher } from "node:fs";
import { fs, paths } from "./builtins.js";
import { followLinks } from "./path.js";

/**
 * Hears of whatever may change what is at some paths. It watches folders, and ignores the names in
 * their events: editors replace files, and Kubernetes repoints a link beside them.
 */
export class FolderWatcher {
  #watchers = new Map<string, FSWatcher>();

  constructor(private readonly stirred: () => void) {}

  /** Watches the folders that now lead to `targets`, and no others. */
  aim(targets: readonly string[]): void {
    const { dirname } = paths();
    const places = targets.flatMap((target) => {
      const { real, links } = followLinks(target);
      return [real, ...[real, ...links].map((path) => dirname(path))];
    });
    const previous = this.#watchers;
    this.#watchers = new Map();
    for (const place of new Set(places)) {
      const { folder, id } = nearestFolder(place);
      const watcher = this.#watchers.get(id) ?? previous.get(id) ?? this.#open(folder, id);
      if (watcher) this.#watchers.set(id, watcher);
      previous.delete(id);
    }
    for (const watcher of previous.values()) watcher.close();
  }

  close(): void {
    this.aim([]);
  }

  #open(folder: string, id: string): FSWatcher | undefined {
    try {
      const watcher = fs().watch(folder, { persistent: false }, this.stirred);
      watcher.unref?.();
      return watcher.on("error", () => {
        watcher.close();
        this.#watchers.delete(id);
      });
    } catch {
      // The system is out of watches, or has none for this folder. Polling covers it.
      return undefined;
    }
  }
}

/** The folder at a path, or else the nearest above. One that is made anew gets another `id`. */
function nearestFolder(path: string): { folder: string; id: string } {
  try {
    const stats = fs().statSync(path, { throwIfNoEntry: false });
    if (stats?.isDirectory())
      return { folder: path, id: `${stats.ino} ${stats.birthtimeMs} ${path}` };
  } catch {
    // Out of reach, like a folder that is not there.
  }
  const above = paths().dirname(path);
  return above === path ? { folder: path, id: path } : nearestFolder(above);
}
