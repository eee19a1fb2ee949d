import type { Value } from "../../load/contender.js";
import { type Contender, literal } from "../contender.js";

const field = (value: Value) => `t.${typeof value}({ default: ${JSON.stringify(value)} })`;

export default ((defaults) => `
  import { createStore, t, table } from "setpoint";
  import { file } from "setpoint/node";
  const App = table(${literal(defaults, (fields) => `table(${literal(fields, field)})`)});
  const config = createStore(App, { sources: [file("app.toml")] });
  const values = config.value;
  config.get("table0.key0") satisfies number;
`) satisfies Contender;
