import { action, autorun, observable } from "mobx";
import { leaves } from "../../harness/tree.js";
import type { Contender } from "../contender.js";

// A box for each entry, which spares MobX the proxy and the look-up of an observable object.
export default ((tree) => () => {
  const boxes = leaves(tree).map((value) => observable.box(value));
  return {
    read: (index) => boxes[index]!.get(),
    write: (index, value) => boxes[index]!.set(value),
    commit: action((value: number) => {
      boxes[0]!.set(value);
      boxes[1]!.set(value + 1);
      boxes[2]!.set(value + 2);
    }),
    subscribe: (index, seen) => {
      const box = boxes[index]!;
      autorun(() => seen(box.get()));
    },
  };
}) satisfies Contender;
