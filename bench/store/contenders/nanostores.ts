import { atom, batch } from "nanostores";
import { leaves } from "../../harness/tree.js";
import type { Contender } from "../contender.js";

export default ((tree) => () => {
  const atoms = leaves(tree).map((value) => atom(value));
  return {
    read: (index) => atoms[index]!.get(),
    write: (index, value) => atoms[index]!.set(value),
    commit: (a, b, c, value) =>
      batch(() => {
        atoms[a]!.set(value);
        atoms[b]!.set(value + 1);
        atoms[c]!.set(value + 2);
      }),
    subscribe: (index, seen) => atoms[index]!.listen((value) => seen(value)),
  };
}) satisfies Contender;
