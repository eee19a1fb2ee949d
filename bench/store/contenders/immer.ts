import { freeze, produce } from "immer";
import { accessors, type Contender } from "../contender.js";

// immer has no subscriptions, so the writer calls the subscribers of what it wrote.
export default ((tree) => {
  const { get, set } = accessors(tree);
  return () => {
    let state = freeze(structuredClone(tree), true);
    const subscribers: ((value: number) => void)[] = [];
    const tell = (index: number) => subscribers[index]!(get(state, index));
    return {
      read: (index) => get(state, index),
      write: (index, value) => {
        state = produce(state, (draft) => set(draft, index, value));
        tell(index);
      },
      commit: (a, b, c, value) => {
        state = produce(state, (draft) => {
          set(draft, a, value);
          set(draft, b, value + 1);
          set(draft, c, value + 2);
        });
        tell(a);
        tell(b);
        tell(c);
      },
      subscribe: (index, seen) => {
        subscribers[index] = seen;
      },
    };
  };
}) satisfies Contender;
