import { type Contender, literal } from "../contender.js";

export default ((defaults) => `
  import { loadConfig } from "c12";
  const defaults = ${literal(defaults, (fields) => literal(fields, JSON.stringify))};
  const { config: values } = await loadConfig({ configFile: "app.toml", defaults });
`) satisfies Contender;
