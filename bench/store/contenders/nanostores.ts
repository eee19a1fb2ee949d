import { atom, batch } from "nanostores";
import { leaves } from "../../harness/tree.js";
import type { Contender } from "../contender.js";

export default ((tree) => () => {
  const atoms = leaves(tree).map((value) => atom(value));
  return {
    read: (index) => atoms[index]!.get(),
    write: (index, value) => atoms[index]!.set(value),
    commit: (value) =>
      batch(() => {
        atoms[0]!.set(value);
        atoms[1]!.set(value + 1);
        atoms[2]!.set(value + 2);
      }),
    subscribe: (index, seen) => atoms[index]!.listen((value) => seen(value)),
  };
}) satisfies Contender;
