import { createStore, type Entry, effect, t, table } from "setpoint";
import { leaves, mapTree, mapValues, type Tree } from "../../harness/tree.js";
import { accessors, type Contender } from "../contender.js";

export default ((tree) => {
  const { set } = accessors(tree);
  const fields = mapTree(tree, (value) => t.integer({ default: value }));
  const App = table(mapValues(fields, (group) => table(group)));
  return () => {
    const store = createStore(App);
    const entries = leaves(store.entries as Tree<Entry<number>>);
    return {
      read: (index) => entries[index]!.value,
      write: (index, value) => entries[index]!.set(value),
      commit: (a, b, c, value) =>
        store.modify((draft) => {
          set(draft, a, value);
          set(draft, b, value + 1);
          set(draft, c, value + 2);
        }),
      subscribe: (index, seen) => {
        const entry = entries[index]!;
        effect(() => seen(entry.value));
      },
    };
  };
}) satisfies Contender;
