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
    commit: (value) =>
      batch(() => {
        signals[0]!.value = value;
        signals[1]!.value = value + 1;
        signals[2]!.value = value + 2;
      }),
    subscribe: (index, seen) => {
      const entry = signals[index]!;
      effect(() => seen(entry.value));
    },
  };
}) satisfies Contender;
