import type { Value } from "../../load/contender.js";
import { type Contender, literal } from "../contender.js";

const FORMATS: Record<string, string> = { number: "Number", string: "String", boolean: "Boolean" };

const field = (value: Value) =>
  `{ format: ${FORMATS[typeof value]}, default: ${JSON.stringify(value)} }`;

export default ((defaults) => `
  import convict from "convict";
  const config = convict(${literal(defaults, (fields) => literal(fields, field))});
  const values = config.loadFile("app.toml").getProperties();
  config.get("table0.key0") satisfies number;
`) satisfies Contender;
