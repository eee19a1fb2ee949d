import { applyEdits, type Edit } from "../data/edits.js";
import type { Locate } from "../data/format.js";
import { type Data, put } from "../data/plain.js";
import { ConfigError } from "../issues/config-error.js";
import type { Problem } from "../issues/issue.js";
import { showKey } from "../issues/wording.js";
import type { LoadContext } from "../load/source.js";
import type { Setting } from "../schema/setting.js";
import { follow, idOf, keyTree, type Step } from "./layout.js";
import type { Snapshot, Stored } from "./snapshot.js";
import { decodeValue } from "./values.js";

/** A snapshot as raw data. */
interface Contents {
  /** Replaced when entries get other values, but never changed in place. */
  data: Data;
  readonly locate: Locate;
  /** The key that each entry has. */
  readonly keys: ReadonlyMap<Setting, string>;
  readonly problems: readonly Problem[];
  readonly placed: ReadonlyMap<string, Placed>;
}

/** Where a key's value is in the data, and the entry that it sets. */
interface Placed {
  readonly path: string[];
  readonly entry: Setting | undefined;
}

/** A table in the data, with the keys that lead to it. */
interface Holder {
  readonly path: readonly string[];
  readonly record: Data;
}

/** What one key says, whatever the others do. */
interface Parsed {
  /** Its steps as it spells them, up to the first that is unknown. */
  readonly names: readonly string[];
  readonly steps: readonly Step[];
  /** The entry that it sets. */
  readonly entry: Setting | undefined;
  readonly value: unknown;
  readonly problem: Problem | undefined;
}

const utf8 = /* @__PURE__ */ new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

function parseKey(key: string, { bytes }: Stored, prefix: string, tree: Step): Parsed {
  const names = key.slice(prefix.length).split("/");
  const steps = follow(tree, names);
  const entry = steps.at(-1)?.entry;
  const whole = steps.length === names.length;
  let value: unknown = "";
  let problem: Problem | undefined;

  if (entry && whole) {
    try {
      value = decodeValue(entry, utf8.decode(bytes));
    } catch (error) {
      const [issue] = error instanceof ConfigError ? error.issues : [];
      const detail = issue ? `JSON. ${issue.message}` : "UTF-8.";
      const message = `${entry.path}: the value is not valid ${detail}`;
      problem = { code: issue?.code ?? "syntax", path: entry.path, key, message };
    }
  } else if (entry) {
    // The rest of the key is left out, as the keys of a secret map are part of the secret.
    const start = prefix + names.slice(0, steps.length).join("/");
    const message = `${entry.path} is one entry. Put all of it in the key ${start}.`;
    problem = { code: "unknown", path: entry.path, key: `${start}/…`, message };
  } else if (whole) {
    const message = `A table has no key of its own. Give each of its entries one, under ${key}/.`;
    problem = { code: "unknown", key, message };
  }
  // Any other unknown key goes into the data, for the store to report with a suggestion.
  const given = names.slice(0, steps.length + 1);
  return { names: given, steps, entry: whole ? entry : undefined, value, problem };
}

/** Describes a snapshot to the store, and gives the data for `load` to return. */
export function loadKeys(snapshot: Snapshot, prefix: string, context: LoadContext): Data {
  const { data, locate, problems } = readKeys(snapshot, prefix, context.table);
  for (const problem of problems) context.report(problem);
  context.describe({ locate });
  return data;
}

/** Turns the keys under a prefix into nested data. */
export function readKeys(snapshot: Snapshot, prefix: string, table: Setting): Contents {
  const contents = withNewValues(snapshot) ?? readAll(snapshot, prefix, table);
  snapshot.lastRead = contents;
  snapshot.touched = [];
  return contents;
}

/** The last contents brought up to date, if all that happened is that entries got other values. */
function withNewValues({ lastRead, touched, keys }: Snapshot): Contents | undefined {
  const last = lastRead as Contents | undefined;
  if (!last || last.problems.length) return;
  const edits: Edit[] = [];
  for (const key of touched) {
    const place = last.placed.get(key);
    const stored = keys.get(key);
    if (!place?.entry || !stored) return;
    try {
      edits.push({ path: place.path, value: decodeValue(place.entry, utf8.decode(stored.bytes)) });
    } catch {
      // Reading all keys will say what is wrong.
      return;
    }
  }
  last.data = applyEdits(last.data, edits) as Data;
  return last;
}

function readAll(snapshot: Snapshot, prefix: string, table: Setting): Contents {
  const tree = keyTree(table);
  const data: Data = {};
  const keys = new Map<Setting, string>();
  const problems: Problem[] = [];
  const placed = new Map<string, Placed>();
  /** Keys may spell one table in several ways. The data has it once, by its first spelling. */
  const tables = new Map<Step, Holder>();

  // Events add keys in any order, and every store must read the same keys alike.
  for (const key of [...snapshot.keys.keys()].sort()) {
    const parsed = parseKey(key, snapshot.keys.get(key) as Stored, prefix, tree);
    const { names, steps, entry, value } = parsed;
    const first = entry && keys.get(entry);
    const problem = first ? givenTwice(entry, first, key) : parsed.problem;
    if (entry && !first) keys.set(entry, key);
    if (problem) {
      problems.push(problem);
      continue;
    }

    let holder: Holder = { path: [], record: data };
    const last = names.length - 1;
    for (let depth = 0; depth < last; depth++) {
      const step = steps[depth] as Step;
      let inner = tables.get(step);
      if (!inner) {
        const name = names[depth] as string;
        inner = { path: [...holder.path, name], record: {} };
        tables.set(step, inner);
        put<unknown>(holder.record, name, inner.record);
      }
      holder = inner;
    }
    const name = names[last] as string;
    put(holder.record, name, value);
    placed.set(key, { path: [...holder.path, name], entry });
  }
  return { data, locate: locateIn(placed, tree), keys, problems, placed };
}

function givenTwice(entry: Setting, first: string, key: string): Problem {
  const message = `${entry.path} is given twice, as ${first} and as ${key}. Delete one.`;
  return { code: "syntax", path: entry.path, key, message };
}

/** Finds the etcd key of a path in the data. The keys are indexed when the first is asked for. */
function locateIn(placed: Contents["placed"], tree: Step): Locate {
  let keys: Map<string, string> | undefined;
  return (path) => {
    keys ??= new Map(
      [...placed].map(([key, place]) => [idOf(tree, place.path), place.entry ? key : showKey(key)]),
    );
    const key = keys.get(idOf(tree, path));
    return key === undefined ? undefined : { key };
  };
}
