// A full heap ends a Node process, and nothing can catch that. So work that grows with a document
// looks at the heap as it goes, and gives up in time. Other runtimes do not tell, and have no check.

const MIB = 2 ** 20;

interface Heap {
  /** The bytes that lasting objects may take. */
  readonly limit: number;
  used(): number;
}

let heap: Heap | undefined;

/**
 * The heap, if the runtime is Node.
 * @notInPages
 */
function nodeHeap(): Heap | undefined {
  const { process } = globalThis;
  if (!process?.getBuiltinModule || process.versions.bun || process.versions.deno) return;
  const v8 = process.getBuiltinModule("node:v8");
  // The limit that V8 reports includes up to 192 MiB that only new objects can use.
  const whole = v8.getHeapStatistics().heap_size_limit;
  const flags = `${process.env.NODE_OPTIONS} ${process.execArgv}`;
  const given = /.*max.old.space.size=(\d+)/s.exec(flags)?.[1];
  const limit = Math.min(whole, Number(given) * MIB || whole - Math.min(192 * MIB, whole / 5));
  return { limit, used: () => v8.getHeapStatistics().used_heap_size };
}

/**
 * Garbage counts as used until it is collected, and must not get a document refused.
 * @notInPages
 */
function collectGarbage(): void {
  const v8 = process.getBuiltinModule("node:v8");
  const exposed = () => process.getBuiltinModule("node:vm").runInNewContext("globalThis.gc");
  let collect = exposed();
  if (!collect) {
    v8.setFlagsFromString("--expose-gc");
    collect = exposed();
    v8.setFlagsFromString("--no-expose-gc");
  }
  collect?.();
}

/** Whether the heap has room for some bytes, after work that may have taken `spent` already. */
export function hasRoom(bytes: number, spent = 0, collects = true): boolean {
  // Small work is never refused, and does not pay for loading node:v8.
  if (bytes + spent < 4 * MIB) return true;
  heap ??= nodeHeap();
  if (!heap) return true;
  // Large work leaves room for a hash table to double, and for the collector to do its job.
  const spare = Math.min(bytes + spent, heap.limit / 4);
  if (heap.used() + bytes + spare < heap.limit) return true;
  if (!collects) return false;
  collectGarbage();
  // Asking for a little more keeps the collections far apart.
  return heap.used() + bytes + spare * 1.2 < heap.limit;
}
