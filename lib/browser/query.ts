import { DeclarationError } from "../issues/config-error.js";
import { checkSourceOptions } from "../load/options.js";
import type { LoadContext, Source, SourceOptions } from "../load/source.js";
import type { Setting } from "../schema/setting.js";
import { type Assignment, assign } from "../sources/assignments.js";

/** The entry at a path from the source's table. Any other path is the program's mistake. */
function entryAt(path: string, { table, lookup }: LoadContext): Setting {
  // For a path that leads nowhere, this throws with the nearest one.
  lookup(table.path ? `${table.path}.${path}` : path);
  const setting = path
    .split(".")
    .reduce((outer, name) => outer.members?.find((inner) => inner.name === name) ?? outer, table);
  if (setting.field.kind.keys) {
    throw new DeclarationError(`"${path}" is a table. List each entry that a link may set.`);
  }
  return setting;
}

/**
 * The page's query string, such as `?theme=dark&editor.fontSize=18`, for the listed entries alone.
 * It is empty on a server, and an invalid value is skipped with a warning.
 *
 * @example
 * createStore(Settings, { sources: [storage("settings"), query(["theme", "editor.fontSize"])] });
 */
export function query(paths: readonly string[], options: SourceOptions = {}): Source {
  if (!Array.isArray(paths)) {
    throw new DeclarationError('query takes the entries that a link may set, as in ["theme"].');
  }
  checkSourceOptions(options);
  return {
    ...options,
    name: options.name ?? "query",
    clientOnly: true,
    forgiving: true,
    text: true,
    byName: true,
    channel: "link",
    // A required value must not depend on how the page was reached.
    hint: () => undefined,

    load(context) {
      const parameters = new URLSearchParams(globalThis.window?.location?.search);
      const assignments = paths.flatMap((key: string): Assignment[] => {
        const { shape } = entryAt(key, context);
        const given = parameters.getAll(key);
        const value = shape === "list" && given.length > 1 ? given : given.at(-1);
        return value === undefined ? [] : [{ path: key.split("."), value, place: { key } }];
      });
      return assign(assignments, context);
    },

    watch(changed) {
      const { window } = globalThis;
      const listening = new AbortController();
      const listen = (target: Partial<EventTarget> | undefined, type: string): void =>
        target?.addEventListener?.(type, () => changed(), { signal: listening.signal });
      // Only the Navigation API tells of pushState, which is how routers change the address. But it
      // is silent in a sandboxed frame, and its name may stand for an element or a page's variable.
      listen(window?.navigation, "currententrychange");
      listen(window, "popstate");
      return () => listening.abort();
    },
  };
}
