import * as z from "zod";
import { loadConfigSync } from "zod-config";
import { tomlAdapter } from "zod-config/toml-adapter";
import { mapTree, mapValues } from "../../harness/tree.js";
import type { Contender, Value } from "../contender.js";

function field(value: Value) {
  if (typeof value === "number") return z.int().default(value);
  if (typeof value === "string") return z.string().default(value);
  return z.boolean().default(value);
}

export default ((defaults) => {
  const tables = mapValues(mapTree(defaults, field), (fields) => z.strictObject(fields));
  const schema = z.strictObject(tables);
  return (path) => {
    const config = loadConfigSync({ schema, adapters: tomlAdapter({ path }) });
    return () => config;
  };
}) satisfies Contender;
