import convict from "convict";
import { parse } from "smol-toml";
import { mapTree } from "../../harness/tree.js";
import type { Contender, Value } from "../contender.js";

function field(value: Value) {
  if (typeof value === "number") return { format: "int", default: value };
  return { format: typeof value === "string" ? String : Boolean, default: value };
}

export default ((defaults) => {
  convict.addParser({ extension: "toml", parse });
  const schema = mapTree(defaults, field);
  return (path) => {
    const config = convict<unknown>(schema, { args: [], env: {} });
    config.loadFile(path).validate({ allowed: "strict" });
    return () => config.getProperties();
  };
}) satisfies Contender;
