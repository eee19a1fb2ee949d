import { subscribeWithSelector } from "zustand/middleware";
import { immer } from "zustand/middleware/immer";
import { createStore } from "zustand/vanilla";
import type { Tree } from "../../harness/tree.js";
import { accessors, type Contender, setThree } from "../contender.js";

export default ((tree) => {
  const { get, set } = accessors(tree);
  return () => {
    const store = createStore<Tree<number>>()(
      subscribeWithSelector(immer(() => structuredClone(tree))),
    );
    return {
      read: (index) => get(store.getState(), index),
      write: (index, value) => store.setState((draft) => set(draft, index, value), true),
      commit: (value) => store.setState((draft) => setThree(draft, value), true),
      subscribe: (index, seen) => store.subscribe((state) => get(state, index), seen),
    };
  };
}) satisfies Contender;
