import { equal } from "../../data/plain.js";
import { sleep } from "./builtins.js";
import { FolderWatcher } from "./folder-watcher.js";
import { type Snapshot, sameSnapshot } from "./snapshot.js";

/** The wait between an event and a look, which a burst of events shares. */
const NOTICE_MS = 15;
/** How long files must stay as they are to count as written. */
const QUIET_MS = 60;
/** How many such spells it takes if they look as if their writer had not finished. */
const DOUBTFUL_SPELLS = 8;
/** After this many spells without rest, any state that looks whole is taken. */
const RESTLESS_SPELLS = 16;
/** How often to look without an event, as network and container mounts may send none. */
const POLL_MS = 1000;

/** The files that a source reads. */
export interface Subject {
  /** The absolute paths where they are, or may appear. */
  readonly paths: readonly string[];
  look(): Snapshot;
  /** Whether `now` looks like a write that is still going on. */
  unfinished(before: Snapshot, now: Snapshot): boolean;
}

/** A new state of the files, which has yet to come to rest. */
interface Pending {
  readonly snapshot: Snapshot;
  readonly spellsLeft: number;
  /** The spells since the files first changed. */
  readonly age: number;
}

// Spells are counted, not timed, so that a stalled process does not take its own stall for rest.
function advance(
  pending: Pending | undefined,
  snapshot: Snapshot,
  subject: Subject,
  held: Snapshot,
): Pending {
  const age = pending ? pending.age + 1 : 0;
  if (pending && sameSnapshot(snapshot, pending.snapshot, true)) {
    return { snapshot, age, spellsLeft: pending.spellsLeft - 1 };
  }
  if (subject.unfinished(held, snapshot)) return { snapshot, age, spellsLeft: DOUBTFUL_SPELLS };
  const overdue = age >= RESTLESS_SPELLS && sameSnapshot(snapshot, subject.look());
  return { snapshot, age, spellsLeft: overdue ? 0 : 1 };
}

/** What one store knows of one source's files. It hands on only states that have come to rest. */
export class Tracker {
  /** A save is replacing the file, so what is on disk is not news. */
  saving = false;
  #subject: Subject | undefined;
  #held: Snapshot = new Map();
  /** The store has not loaded all that is in `#held`. */
  #owed = false;
  #stir: (() => void) | undefined;

  /** The files for a load. One that watching asked for gets the state that was seen at rest. */
  read(subject: Subject | undefined, watched: boolean): Snapshot {
    const moved = !equal(subject?.paths, this.#subject?.paths);
    this.#subject = subject;
    if (moved || !(watched || this.#isStream())) this.#held = subject?.look() ?? new Map();
    if (moved) this.#stir?.();
    return this.#held;
  }

  /** Notes what a save left on disk. With `news`, that holds more than the store has loaded. */
  saved(subject: Subject, snapshot: Snapshot, news: boolean): void {
    if (!equal(subject.paths, this.#subject?.paths)) return;
    this.#held = snapshot;
    this.#owed ||= news;
    this.#stir?.();
  }

  /** Gives a writer that seems to be halfway through the time to finish. */
  async letWriterFinish(): Promise<void> {
    const subject = this.#subject;
    if (!subject || this.#isStream()) return;
    const now = subject.look();
    const [content] = now.values();
    const age = content && "modified" in content ? Math.abs(Date.now() - content.modified) : 0;
    const grace = DOUBTFUL_SPELLS * QUIET_MS;
    if (age > grace || sameSnapshot(now, this.#held)) return;
    if (subject.unfinished(this.#held, now)) await sleep(grace);
  }

  /** Calls `changed` for each new state, until the function that it returns is called. */
  watch(changed: () => Promise<void>): () => void {
    let timer: NodeJS.Timeout | undefined;
    let pending: Pending | undefined;
    const lookIn = (ms: number): void => {
      timer ??= setTimeout(look, ms);
      timer.unref?.();
    };
    const stir = (): void => lookIn(NOTICE_MS);
    const folders = new FolderWatcher(stir);
    const aim = (): void => folders.aim([...(this.#subject?.paths ?? []), ...this.#held.keys()]);

    const look = (): void => {
      timer = undefined;
      const subject = this.#subject;
      if (this.saving) return void lookIn(QUIET_MS);
      aim();
      if (!subject || this.#isStream()) return;
      const snapshot = subject.look();
      if (!this.#owed && sameSnapshot(snapshot, this.#held)) {
        pending = undefined;
        return;
      }
      pending = advance(pending, snapshot, subject, this.#held);
      if (pending.spellsLeft) return void lookIn(QUIET_MS);
      pending = undefined;
      this.#held = snapshot;
      this.#owed = false;
      aim();
      void changed();
    };

    const poll = setInterval(stir, POLL_MS);
    poll.unref?.();
    this.#stir = stir;
    aim();
    // The files may have changed since they were loaded.
    stir();
    return () => {
      this.#stir = undefined;
      clearInterval(poll);
      clearTimeout(timer);
      folders.close();
    };
  }

  #isStream(): boolean {
    return [...this.#held.values()].some((content) => "stream" in content && content.stream);
  }
}
