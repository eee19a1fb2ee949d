import { applyEdits } from "../data/edits.js";
import { type Data, isRecord, stringify } from "../data/plain.js";
import { BOOLEAN } from "../issues/options.js";
import { type Migration, migrate } from "../load/migrations.js";
import { checkSourceOptions } from "../load/options.js";
import type { LoadContext, Source, SourceOptions } from "../load/source.js";
import { revising } from "../save/save.js";
import { type Area, after, inLine, withItem } from "./area.js";
import { takeTurn } from "./take-turn.js";

/** The options of {@link storage}. */
export interface StorageOptions extends SourceOptions {
  /**
   * `"local"`, the default, is shared by all tabs and lasts. `"session"` ends with its tab. An
   * object is used in place of either, also where there is no `window`. One that answers with
   * promises, such as React Native's `AsyncStorage`, needs `loadStore`.
   */
  readonly area?: "local" | "session" | Area | undefined;
  /** Each turns the stored data of one version into the next, from version 0. */
  readonly migrations?: readonly Migration[] | undefined;
  /** `false` only reads. */
  readonly writable?: boolean | undefined;
}

/** The object that stored text holds, or nothing if the text is corrupt. */
function parse(text: string | null): Data | undefined {
  try {
    const data: unknown = JSON.parse(text ?? "{}");
    return isRecord(data) ? data : undefined;
  } catch {
    // The parser's message is of no use: it quotes the text, which may hold secrets.
    return undefined;
  }
}

/** Whether other tabs write to an area too. */
function isShared(area: Area): boolean {
  try {
    return area === window.localStorage;
  } catch {
    // A worker has no window, and a sandboxed frame may not even look.
    return false;
  }
}

/**
 * What the user has changed, as one JSON object in Web Storage. Under `watch`, it follows other
 * tabs. It is empty on a server, and whatever is broken or invalid is skipped with a warning.
 *
 * @example
 * createStore(Settings, { sources: [storage("settings")], autosave: true, watch: true });
 */
export function storage(key: string, options: StorageOptions = {}): Source {
  if (typeof key !== "string")
    throw new TypeError('storage takes a key, as in storage("settings").');
  checkSourceOptions(options, { area: [], migrations: ["a list"], writable: BOOLEAN });
  const { area = "local", migrations } = options;
  const named = area === "local" || area === "session";
  if (!named && !area?.getItem) {
    throw new TypeError('area must be "local" or "session", or a Storage object.');
  }
  // Looked up at each use, because that is what throws where storage is blocked.
  function items(): Area {
    const found = named ? globalThis.window?.[`${area}Storage`] : area;
    if (!found) throw new Error("there is no Web Storage here. Pass an area");
    return found;
  }

  function load(text: string | null, { table, describe, warn }: LoadContext): unknown {
    const stored = parse(text);
    if (!stored) {
      warn({
        code: "syntax",
        message: `${key} is not a JSON object. The next save moves it to ${key}:corrupt.`,
      });
    }
    const { data, outdated } = migrate(stored, migrations, table);
    describe({ outdated, storedAs: "JSON" });
    return data;
  }

  return {
    ...options,
    name: options.name ?? "storage",
    clientOnly: true,
    forgiving: true,

    load: (context) =>
      named && !globalThis.window
        ? undefined
        : withItem(items(), key, (text) => load(text, context)),

    watch(changed) {
      // An event has no key when storage is cleared, or the page comes back from the history.
      const listener = (event: Partial<StorageEvent>): unknown =>
        (event.key ?? key) === key && changed();
      const listening = new AbortController();
      for (const type of ["storage", "pageshow"]) {
        // React Native has a window, but no events on it.
        globalThis.window?.addEventListener?.(type, listener, { signal: listening.signal });
      }
      return () => listening.abort();
    },

    save: revising(({ table, revise }) => {
      const target = items();
      const replace = (text: string | null): unknown => {
        const stored = parse(text);
        const { data, outdated, storedVersion } = migrate(stored ?? {}, migrations, table);
        const $version = migrations?.length || undefined;
        const next = revise(text, {
          load,
          edit: (_, edits) => stringify({ $version, ...(applyEdits(data, edits) as Data) }),
        }) as string;
        const backup =
          (!stored || outdated) &&
          target.setItem(`${key}:${stored ? `v${storedVersion}` : "corrupt"}`, text as string);
        return after(backup, () => target.setItem(key, next));
      };
      const write = (): unknown => withItem(target, key, replace);
      // Only secure pages have locks.
      return isShared(target) && window.navigator.locks
        ? takeTurn(key, write)
        : inLine(target, key, write);
    }),
  };
}
