import { own } from "../../data/plain.js";
import type { Sheet } from "../../load/source.js";
import { fs, isAbsence } from "../disk/builtins.js";
import { failure } from "../disk/failure.js";
import { readContent } from "../disk/read.js";
import { rewriteFile } from "../disk/rewrite.js";
import { restoreLayer } from "./layer.js";
import type { Selection } from "./select.js";

const VERSION = 1;

/** What a cache file gives back. */
interface Restored {
  readonly sheets: readonly Sheet[];
  readonly withheld: readonly string[];
  /** When the data last changed. */
  readonly modified: Date;
}

function parse(bytes: Buffer): unknown {
  try {
    return JSON.parse(bytes.toString());
  } catch {
    // The parser's message would quote the file.
    return undefined;
  }
}

/** A location is not stored as it is, as a URL may hold a token. */
function digest(location: string): string {
  return process
    .getBuiltinModule("node:crypto")
    .createHash("sha256")
    .update(location)
    .digest("hex");
}

/** The file that keeps one source's data. */
export class CacheFile {
  /** Settles when the last write in line has. It never rejects. */
  #line: Promise<unknown> = Promise.resolve();
  #writes = 0;

  constructor(
    private readonly path: string,
    private readonly shownPath: string,
    private readonly source: string,
  ) {}

  /** The cache, or else why it is of no use, to follow "the cache". */
  read(location: string | undefined): Restored | string {
    let content: ReturnType<typeof readContent>;
    try {
      content = readContent(this.path, Infinity);
    } catch {
      return "cannot be read";
    }
    if (!content) return "does not exist yet";
    const stored = parse(content.bytes);
    const version = own(stored, "setpointCache");
    if (version === undefined) return "is damaged";
    if (version !== VERSION) return "is from a newer release";
    if (own(stored, "source") !== this.source) return "is that of another source";
    // Caches of the first release have no location.
    const kept = own(stored, "location");
    if (kept && location !== undefined && kept !== digest(location))
      return "is that of another URL, prefix or section";
    try {
      const { layers, withheld } = stored as Selection;
      const modified = new Date(content.modified);
      return { sheets: layers.map(restoreLayer), withheld: [...withheld], modified };
    } catch {
      return "is damaged";
    }
  }

  /** Writes in the background. Of the writes that wait in line, only the last is made. */
  write(location: string | undefined, select: () => Selection): Promise<void> {
    const ticket = ++this.#writes;
    const writing = this.#line.then(async () => {
      try {
        if (ticket === this.#writes) await this.#replace(location, select);
      } catch (error) {
        throw failure(`The cache ${this.shownPath} cannot be written`, error);
      }
    });
    this.#line = writing.catch(() => {});
    return writing;
  }

  /** Resolves when the writes so far are done. */
  async written(): Promise<void> {
    await this.#line;
  }

  async #replace(location: string | undefined, select: () => Selection): Promise<void> {
    const { chmod, stat } = fs().promises;
    // A file keeps its mode when it is rewritten.
    const stats = await stat(this.path).catch((error) => {
      if (!isAbsence(error)) throw error;
    });
    if (stats && !stats.isFile()) throw new Error("it is not a regular file");
    if (stats && stats.mode & 0o077) await chmod(this.path, 0o600);

    const stored = {
      setpointCache: VERSION,
      source: this.source,
      location: location && digest(location),
      ...select(),
    };
    const bytes = Buffer.from(`${JSON.stringify(stored, undefined, 2)}\n`);
    // The path may have been given by mistake, so anything but a cache is kept aside.
    const isForeign = (present: Buffer | undefined): boolean =>
      !!present?.length && !/^\{\s*"setpointCache"/.test(present.toString("utf8", 0, 64));
    await rewriteFile(
      this.path,
      (present) => ({ bytes, backup: isForeign(present) ? "replaced" : undefined }),
      { private: true },
    );
  }
}
