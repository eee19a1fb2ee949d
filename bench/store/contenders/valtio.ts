import { proxy } from "valtio/vanilla";
import { subscribeKey } from "valtio/vanilla/utils";
import { accessors, type Contender, setThree } from "../contender.js";

// valtio has no synchronous batch, so its commit is three writes.
export default ((tree) => {
  const { get, set, tableOf, keyOf } = accessors(tree);
  return () => {
    const state = proxy(structuredClone(tree));
    return {
      read: (index) => get(state, index),
      write: (index, value) => set(state, index, value),
      commit: (value) => setThree(state, value),
      subscribe: (index, seen) => subscribeKey(tableOf(state, index), keyOf(index), seen, true),
    };
  };
}) satisfies Contender;
