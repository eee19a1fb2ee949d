import { ConfigError } from "../issues/config-error.js";
import { showKey } from "../issues/wording.js";
import type { LoadContext } from "../layers/source.js";
import type { Setting } from "../schema/setting.js";
import { type Assignment, assign } from "../sources/assignments.js";
import { follow, keyTree, type Step } from "./layout.js";
import type { Snapshot } from "./mirror.js";
import { decodeValue } from "./values.js";

/** A snapshot as raw data, and the key that each entry has in it. */
export interface Contents {
  readonly data: unknown;
  readonly keys: ReadonlyMap<Setting, string>;
}

const utf8 = /* @__PURE__ */ new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

/** Turns the keys under a prefix into the data for `load` to return. */
export function readKeys(
  snapshot: Snapshot,
  prefix: string,
  context: Pick<LoadContext, "table" | "describe" | "underlay" | "report">,
): Contents {
  const tree = keyTree(context.table);
  const assignments: Assignment[] = [];
  const keys = new Map<Setting, string>();
  /** Keys may spell one table in several ways. The data has it once. */
  const spellings = new Map<Step, string>();

  for (const [key, { value }] of snapshot.keys) {
    const names = key.slice(prefix.length).split("/");
    const steps = follow(tree, names);
    const entry = steps.at(-1)?.entry;
    const whole = steps.length === names.length;
    const known = steps.map((step, index) => {
      if (!spellings.has(step)) spellings.set(step, names[index] as string);
      return spellings.get(step) as string;
    });

    if (!entry && !whole) {
      // The store words this one, with a suggestion.
      const path = [...known, names[steps.length] as string];
      assignments.push({ path, value: "", place: { key: showKey(key) } });
    } else if (!entry) {
      const message = `A table has no key of its own. Give each of its entries one, under ${key}/.`;
      context.report({ code: "unknown", key, message });
    } else if (!whole) {
      // The rest of the key is left out, as the keys of a secret map are part of the secret.
      const own = prefix + names.slice(0, steps.length).join("/");
      const message = `${entry.path} is one entry. Put all of it in the key ${own}.`;
      context.report({ code: "unknown", path: entry.path, key: `${own}/…`, message });
    } else if (keys.has(entry)) {
      const message = `${entry.path} is given twice, as ${keys.get(entry)} and as ${key}. Delete one.`;
      context.report({ code: "syntax", path: entry.path, key, message });
    } else {
      keys.set(entry, key);
      try {
        assignments.push({
          path: known,
          value: decodeValue(entry, utf8.decode(value)),
          place: { key },
        });
      } catch (error) {
        const [issue] = error instanceof ConfigError ? error.issues : [];
        const message = `${entry.path}: the value is not valid ${issue ? "JSON" : "UTF-8"}.`;
        const { code = "syntax", message: detail = "" } = issue ?? {};
        context.report({ code, path: entry.path, key, message: `${message} ${detail}`.trim() });
      }
    }
  }
  return { data: assign(assignments, context), keys };
}
