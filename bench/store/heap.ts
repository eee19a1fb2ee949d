import assert from "node:assert/strict";
import { serve } from "../harness/serve.js";
import { makeTree } from "../harness/tree.js";
import type { Contender, Subject } from "./contender.js";

/** Small stores are measured many at a time, so that the engine's own noise is lost in them. */
const ENTRIES_A_SAMPLE = 20_000;

function heapInUse(): number {
  // The second pass frees what the first found dead behind weak references.
  gc!();
  gc!();
  return process.memoryUsage().heapUsed;
}

/**
 * Arguments: what to count (`entry`, `subscribed` or `declared`), and the number of entries.
 * A sample is the bytes that stay in use for each entry of a new store.
 */
export default function drive(contender: Contender): void {
  const counted = process.argv[2];
  const size = Number(process.argv[3]);
  const tree = makeTree(size, (index) => index);
  const open = contender(tree);
  const seen = () => {};

  const make = (): Subject => {
    const subject = counted === "declared" ? contender(tree)() : open();
    for (let index = 0; index < size; index++) {
      assert.equal(subject.read(index), index);
      if (counted === "subscribed") subject.subscribe(index, seen);
    }
    return subject;
  };

  // No store is ever let go, or its release would be taken off a later sample.
  const kept = [make()];
  serve(() => {
    const before = heapInUse();
    for (let made = 0; made < ENTRIES_A_SAMPLE; made += size) kept.push(make());
    return (heapInUse() - before) / ENTRIES_A_SAMPLE;
  });
}
