import { createStore, t, table } from "setpoint";
import { file } from "setpoint/node";
import { mapTree, mapValues } from "../../harness/tree.js";
import type { Contender, Value } from "../contender.js";

function field(value: Value) {
  if (typeof value === "number") return t.integer({ default: value });
  if (typeof value === "string") return t.string({ default: value });
  return t.boolean({ default: value });
}

export default ((defaults) => {
  const App = table(mapValues(mapTree(defaults, field), (fields) => table(fields)));
  return (path) => {
    const store = createStore(App, { sources: [file(path)] });
    return () => store.value;
  };
}) satisfies Contender;
