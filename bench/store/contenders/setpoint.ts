import { createStore, type Entry, effect, t, table } from "setpoint";
import { leaves, mapTree, mapValues, type Tree } from "../../harness/tree.js";
import { type Contender, setThree } from "../contender.js";

export default ((tree) => {
  const fields = mapTree(tree, (value) => t.integer({ default: value }));
  const App = table(mapValues(fields, (group) => table(group)));
  // Apps read whole tables too, and the engine compiles a read for all that it has seen.
  const other = createStore(App);
  for (let round = 0; round < 10_000; round++) void [other.value, other.get("table0")];

  return () => {
    const store = createStore(App);
    const entries = leaves(store.entries as Tree<Entry<number>>);
    return {
      read: (index) => entries[index]!.value,
      write: (index, value) => entries[index]!.set(value),
      commit: (value) => store.modify((draft) => setThree(draft, value)),
      subscribe: (index, seen) => {
        const entry = entries[index]!;
        effect(() => seen(entry.value));
      },
    };
  };
}) satisfies Contender;
