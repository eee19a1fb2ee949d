import { equal } from "../data/plain.js";
import type { LoadContext, Source } from "../load/source.js";
import { perStore } from "./per-store.js";
import { type SecretContent, type SecretFileContext, secretContent } from "./secret-file.js";

// The files are polled, which works on every mount and keeps `env` small in every runtime.

const POLL_MS = 500;
/** How long files must stay as they are to count as written. */
const QUIET_MS = 60;
/** How many such waits it takes if one is empty or gone, as it is halfway through a rewrite. */
const DOUBTFUL_SPELLS = 8;

interface SecretFile {
  /** Fixed at the first read, so that a later chdir does not move the file. */
  readonly path: string;
  content: SecretContent;
}

/** What one store knows of the files that one source's `_FILE` variables name. */
class SecretFiles {
  #files = new Map<string, SecretFile>();
  #wake: (() => void) | undefined;

  /** How one load reads the files. One that watching asked for gets their last steady contents. */
  reader(watched: boolean): (name: string) => SecretContent {
    const previous = this.#files;
    const files = new Map<string, SecretFile>();
    this.#files = files;
    return (name) => {
      let file = files.get(name) ?? previous.get(name);
      if (!file) file = { path: absolute(name), content: secretContent(name) };
      else if (!watched) file.content = lookAgain(file);
      files.set(name, file);
      this.#wake?.();
      return file.content;
    };
  }

  /** Calls `changed` for each new state of the files, until the function that it returns is called. */
  watch(changed: () => Promise<void>): () => void {
    let timer: ReturnType<typeof setTimeout> | undefined;
    let pending: SecretContent[] | undefined;
    let spellsLeft = 0;
    const lookIn = (ms: number): void => {
      if (!this.#files.size) return;
      timer ??= setTimeout(look, ms);
      timer.unref?.();
    };
    const look = (): void => {
      timer = undefined;
      const files = [...this.#files.values()];
      const now = files.map(lookAgain);
      const news = now.filter((content, index) => !equal(content, files[index]?.content));
      if (equal(now, pending)) spellsLeft--;
      else spellsLeft = news.every(({ text }) => text) ? 1 : DOUBTFUL_SPELLS;
      pending = news.length && spellsLeft ? now : undefined;
      lookIn(pending ? QUIET_MS : POLL_MS);
      if (pending || !news.length) return;
      for (const [index, file] of files.entries()) file.content = now[index] as SecretContent;
      void changed();
    };

    this.#wake = () => lookIn(POLL_MS);
    this.#wake();
    return () => {
      this.#wake = undefined;
      clearTimeout(timer);
    };
  }
}

function lookAgain({ path, content }: SecretFile): SecretContent {
  return content.stream ? content : secretContent(path);
}

function absolute(name: string): string {
  try {
    return globalThis.process.getBuiltinModule("node:path").resolve(name);
  } catch {
    // The runtime has no files, or the working folder is gone.
    return name;
  }
}

/** A source of variables that, under `watch`, also follows the files that its `_FILE` variables name. */
export function followingSecretFiles(source: Source): Source {
  if (!source.allowSecrets) return source;
  const filesOf = perStore(() => new SecretFiles());
  return {
    ...source,
    load(context) {
      const readSecret = filesOf(context.scope).reader(context.watched);
      const extended: LoadContext & SecretFileContext = { ...context, readSecret };
      return source.load(extended);
    },
    watch(changed, scope) {
      const stopOwn = source.watch?.(changed, scope);
      const stop = filesOf(scope).watch(changed);
      return () => {
        stop();
        return stopOwn?.();
      };
    },
  };
}
