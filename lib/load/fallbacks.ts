import { DeclarationError } from "../issues/config-error.js";
import { advise } from "../issues/wording.js";
import type { Checker } from "../schema/checker.js";
import { copyInput } from "../schema/copy-input.js";
import type { Fallback } from "../schema/deferred.js";
import {
  CODE,
  type Merged,
  type RawValue,
  type ReadOptions,
  written,
} from "../schema/raw-value.js";
import type { SettingNode } from "../schema/setting.js";
import { same } from "../schema/values.js";

/** Gives the value of another entry, for a fallback that reads it. */
export type ValueAt = (node: SettingNode) => unknown;

/** One call of a fallback: the entries that it read, and what it made of them. */
interface Run {
  readonly reads: Map<SettingNode, unknown>;
  readonly result: unknown;
}

const FALLBACK: ReadOptions = { ...CODE, source: "fallback" };

/** The entries whose fallbacks are running, from the outermost. */
const running: SettingNode[] = [];

/** What an entry's default gives, with its fallback worked out from `valueAt`. */
export function readFallback(
  node: SettingNode,
  valueAt: ValueAt,
  checker: Checker,
): Merged | undefined {
  if (!node.fallsBackOn) return;
  if (running.includes(node)) {
    if (checker.lenient) return;
    const paths = [...running.slice(running.indexOf(node)), node].map(({ path }) => path);
    throw new DeclarationError(
      `Fallbacks read each other in a circle: ${paths.join(" → ")}.${advise(" Set one of them, or read only the values that are needed.")}`,
    );
  }
  let { inputs, remembered } = checker;
  running.push(node);
  try {
    return checker.readDefault(node.field, node, (fallback) => {
      const { run, raw } = workOut(fallback, node, valueAt, checker) ?? {};
      // Reading the other entries has changed the checker's state, so it is put back.
      inputs = new Map(inputs).set(fallback, run);
      checker.inputs = inputs;
      checker.remembered = remembered;
      return raw;
    });
  } finally {
    running.pop();
  }
}

function workOut(
  fallback: Fallback,
  node: SettingNode,
  valueAt: ValueAt,
  checker: Checker,
): { run: Run; raw: RawValue | undefined } | undefined {
  const reads = new Map<SettingNode, unknown>();
  let readOptions = FALLBACK;
  const read = (other: SettingNode): unknown => {
    if (other.isTable) return viewOf(other, read);
    const value = valueAt(other);
    reads.set(other, value);
    const { conceal } = other.field.kind;
    if (conceal) readOptions = { ...FALLBACK, conceal };
    // The value that it read has an issue already. A second one here would only repeat that.
    if (checker.findings?.spoils(other.path)) checker.findings.markUnknown(node.path);
    return value;
  };

  // It runs again only when what it read has changed, so it may make up an id or read the clock.
  const runs = checker.context.defaults.get(fallback) ?? new Map<string, unknown>();
  checker.context.defaults.set(fallback, runs);
  // The run behind the entry's present value comes first: the latest may be that of a refused write.
  const known = [...checker.remembered.map((inputs) => inputs?.get(fallback)), runs.get(node.path)];
  let run = (known as (Run | undefined)[]).find(
    (each) =>
      each && [...each.reads].every(([other, value]) => same(other.field, value, read(other))),
  );
  if (!run) {
    reads.clear();
    let table = node;
    for (let step = 0; step < fallback.depth; step++) table = table.parent as SettingNode;
    try {
      run = { reads, result: copyInput(node.field.kind, fallback.compute(read(table))) };
      runs.set(node.path, run);
    } catch (error) {
      if (error instanceof DeclarationError) throw error;
      if (checker.findings?.spoils(node.path)) return;
      return checker.reportThrown(node.field, written(node, undefined, readOptions), error);
    }
  }
  if (checker.findings?.spoils(node.path)) return;
  return {
    run,
    raw: run.result === undefined ? undefined : written(node, run.result, readOptions),
  };
}

/** A table's values, each worked out only when it is read. */
function viewOf({ members = [], blank }: SettingNode, read: ValueAt): unknown {
  return new Proxy(blank as object, {
    get(_, key) {
      const member = members.find(({ name }) => name === key);
      return member && read(member);
    },
    set: () => false,
    deleteProperty: () => false,
  });
}
