import { ConfigError } from "../issues/config-error.js";
import { advise } from "../issues/wording.js";
import type { SettingNode } from "../schema/setting.js";

// An autosave that fails is tried again in groups of entries, so that one bad entry blocks no
// other.

/** A full disk fails every group, so splitting ends after this many failures in a row. */
const MOST_ATTEMPTS = 40;

/** Entries that could not be saved, and why. */
export interface Failure {
  readonly nodes: readonly SettingNode[];
  readonly error: ConfigError;
}

/** Saves some entries, or gives the error. `sourceWide` says that no entry would have fared better. */
type Attempt = (
  nodes: readonly SettingNode[],
) => Promise<{ error: ConfigError; sourceWide: boolean } | undefined>;

/** Saves as many groups of entries as can be, each whole or not at all. */
export async function saveInParts(
  groups: readonly (readonly SettingNode[])[],
  attempt: Attempt,
): Promise<Failure[]> {
  const failures: Failure[] = [];
  const waiting = [groups];
  for (let left = MOST_ATTEMPTS, some = waiting.pop(); some; left--, some = waiting.pop()) {
    const { error, sourceWide } = (await attempt(some.flat())) ?? {};
    if (!error) {
      left = MOST_ATTEMPTS;
      continue;
    }
    const named = some.filter((group) => group.some((node) => namesEntry(error, node)));
    if (named.length && named.length < some.length) {
      failures.push({ nodes: named.flat(), error });
      waiting.push(some.filter((group) => !named.includes(group)));
    } else if (named.length || sourceWide || some.length < 2 || left <= 0) {
      failures.push({ nodes: some.flat(), error });
    } else waiting.push(some.slice(some.length >> 1), some.slice(0, some.length >> 1));
  }
  return failures;
}

/** Whether an error is about an entry, or about something in it. */
function namesEntry({ issues }: ConfigError, { path }: SettingNode): boolean {
  return issues.some((issue) => issue.path === path || issue.path.startsWith(`${path}.`));
}

/** Groups the entries that one table's rule reads. `valueAt` gives an entry's present value. */
export function tiedByRules(
  nodes: readonly SettingNode[],
  valueAt: (node: SettingNode) => unknown,
): SettingNode[][] {
  const groups = new Map(nodes.map((node) => [node, [node]]));
  const tables = new Set<SettingNode>();
  for (const node of nodes) {
    for (let table = node.parent; table; table = table.parent) {
      if (table.options.validate) tables.add(table);
    }
  }
  for (const table of tables) {
    const tied = [...new Set(readBy(table, valueAt).flatMap((node) => groups.get(node) ?? []))];
    for (const node of tied) groups.set(node, tied);
  }
  return [...new Set(groups.values())];
}

/** The entries that a table's rule looks at. A rule on the app's table seldom reads all of them. */
function readBy(table: SettingNode, valueAt: (node: SettingNode) => unknown): SettingNode[] {
  const read = new Set<SettingNode>();
  const spy = (node: SettingNode): unknown => {
    if (!node.isTable) return read.add(node) && valueAt(node);
    const members = (node.members ?? []).map((member) => [
      member.name,
      { enumerable: true, get: () => spy(member) },
    ]);
    return Object.defineProperties({}, Object.fromEntries(members));
  };
  try {
    table.options.validate?.(spy(table));
  } catch {
    // What it has read so far is all that can be known.
  }
  return [...read];
}

/** One error for the failures of a save, which says how to get past them. */
export function errorFor(failures: readonly Failure[]): ConfigError {
  const issues = new Map(
    failures.flatMap(({ error }) => error.issues).map((issue) => [issue.message, issue]),
  );
  const paths = failures.flatMap(({ nodes, error }) => {
    const named = nodes.filter((node) => namesEntry(error, node));
    return (named.length ? named : nodes).map(({ path }) => path);
  });
  const more = paths.length > 5 ? ` and ${paths.length - 5} more` : "";
  const advice =
    paths[0] &&
    `Not saved: ${paths.slice(0, 5).join(", ")}${more}.${advise(` To give up a change, call revert("${paths[0]}").`)}`;
  const cause = failures.find(({ error }) => error.cause)?.error.cause;
  return new ConfigError([...issues.values()], { advice, ...(cause !== undefined && { cause }) });
}
