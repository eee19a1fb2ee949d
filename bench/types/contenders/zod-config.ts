import type { Value } from "../../load/contender.js";
import { type Contender, literal } from "../contender.js";

const field = (value: Value) => `z.${typeof value}().default(${JSON.stringify(value)})`;

export default ((defaults) => `
  import * as z from "zod";
  import { loadConfigSync } from "zod-config";
  import { tomlAdapter } from "zod-config/toml-adapter";
  const schema = z.object(${literal(defaults, (fields) => `z.object(${literal(fields, field)})`)});
  const values = loadConfigSync({ schema, adapters: tomlAdapter({ path: "app.toml" }) });
`) satisfies Contender;
