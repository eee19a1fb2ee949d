import { Immer } from "immer";
import { accessors, type Contender, setThree } from "../contender.js";

// Freezing, and copying what is frozen, would be much of its time.
const { produce } = new Immer({ autoFreeze: false });

// immer has no subscriptions, so the writer calls the subscribers of what it wrote.
export default ((tree) => {
  const { get, set } = accessors(tree);
  return () => {
    let state = structuredClone(tree);
    const subscribers: ((value: number) => void)[] = [];
    const tell = (index: number) => subscribers[index]!(get(state, index));
    return {
      read: (index) => get(state, index),
      write: (index, value) => {
        state = produce(state, (draft) => set(draft, index, value));
        tell(index);
      },
      commit: (value) => {
        state = produce(state, (draft) => setThree(draft, value));
        const { key0, key1, key2 } = state.table0!;
        subscribers[0]!(key0!);
        subscribers[1]!(key1!);
        subscribers[2]!(key2!);
      },
      subscribe: (index, seen) => {
        subscribers[index] = seen;
      },
    };
  };
}) satisfies Contender;
