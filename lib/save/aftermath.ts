import { applyEdits, type Edit } from "../data/edits.js";
import { ConfigError } from "../issues/config-error.js";
import type { Issue } from "../issues/issue.js";
import { type Layer, spread } from "../load/layer.js";
import type { Loader } from "../load/loader.js";
import { resolve } from "../load/resolve.js";
import { Checker } from "../schema/checker.js";
import type { SettingNode } from "../schema/setting.js";
import { same } from "../schema/values.js";
import { cannotSave } from "./candidates.js";
import type { Attempt } from "./storing.js";

// A save is planned an entry at a time. These checks look at what it does to whole tables.

function withEdits(loader: Loader, layer: Layer, edits: readonly Edit[]): Layer {
  const sheet = { ...layer, data: applyEdits(layer.data, edits) };
  return spread(loader, layer.source, sheet, layer.readOptions.rank ?? 0, Checker.lenient(loader));
}

/** In a table that is replaced as a whole, adding one key would drop the lower layers' others. */
export function checkCombinedTables({ loader, below, target, wishes, edits }: Attempt): void {
  const combined = wishes.filter(({ node, action }) => node.combinedBy && action !== "remove");
  if (!combined.length) return;
  const checker = Checker.lenient(loader);
  const edited = withEdits(loader, target, edits);
  for (const { node: wished } of combined) {
    const table = wished.combinedBy as SettingNode;
    for (const node of loader.layout.nodes) {
      if (node.isTable || !node.isIn(table)) continue;
      const wish = wishes.find((other) => other.node === node);
      const expected = wish ? wish.value : resolve(node, [...below, target], checker);
      if (
        wish?.action === "remove" ||
        same(node.field, expected, resolve(node, [...below, edited], checker))
      )
        continue;
      throw cannotSave(
        wished,
        target,
        `${table.path} does not merge across sources, so ${node.path} would not load as it is now`,
      );
    }
  }
}

/**
 * Throws if the next start would break a rule. The store's own values keep it, but they
 * may have what is not saved, such as a stub or a silent change, and lack what others have saved.
 */
export function checkRules(
  { loader, below, target, wishes, edits }: Attempt,
  above: readonly Layer[],
): void {
  const ruled = loader.layout.nodes.filter(
    (node) => node.isTable && node.options.validate && wishes.some((wish) => wish.node.isIn(node)),
  );
  // An entry may have rules inside it.
  ruled.push(...wishes.map(({ node }) => node).filter((node) => !node.holds));
  if (!ruled.length) return;
  const edited = withEdits(loader, target, edits);
  // A link is gone at the next visit, and is skipped if it does not fit.
  const lasting = above.filter(({ source }) => !source.forgiving);
  const faultsIn = (node: SettingNode, layers: readonly Layer[]): Issue[] => {
    const checker = new Checker(loader);
    const value = resolve(node, layers, checker);
    if (node.isTable) {
      // Only the rule is in question. A forgiving source skips a bad value beside the saved ones.
      if (checker.findings?.list().length) return [];
      checker.validate(node.field, value, node);
    }
    return checker.findings?.list() ?? [];
  };
  const faultsOf = (node: SettingNode, layer: Layer): Issue[] => {
    const faults = faultsIn(node, [...below, layer, ...lasting]);
    // A forgiving source's value is skipped unless it fits those below, whatever lies above.
    const standsAlone = layer.source.forgiving && layer.rawValues.has(node);
    return standsAlone && !faults.length ? faultsIn(node, [...below, layer]) : faults;
  };
  // What does not load already is not this save's to mend.
  const faults = ruled.flatMap((node) =>
    faultsOf(node, target).length ? [] : faultsOf(node, edited),
  );
  if (!faults.length) return;
  const { source } = target.readOptions;
  throw new ConfigError(
    faults.map(({ code, path, message }) => ({
      code,
      path,
      source,
      message: `Not saved, as the result would not load: ${message}`,
    })),
  );
}
