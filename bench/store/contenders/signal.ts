import { batch, effect, signal } from "@preact/signals-core";
import { leaves } from "../../harness/tree.js";
import type { Contender } from "../contender.js";

export default ((tree) => () => {
  const signals = leaves(tree).map((value) => signal(value));
  return {
    read: (index) => signals[index]!.value,
    write: (index, value) => {
      signals[index]!.value = value;
    },
    commit: (a, b, c, value) =>
      batch(() => {
        signals[a]!.value = value;
        signals[b]!.value = value + 1;
        signals[c]!.value = value + 2;
      }),
    subscribe: (index, seen) => {
      const entry = signals[index]!;
      effect(() => seen(entry.value));
    },
  };
}) satisfies Contender;
