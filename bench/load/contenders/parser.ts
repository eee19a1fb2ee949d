import { readFileSync } from "node:fs";
import { parse } from "smol-toml";
import type { Contender } from "../contender.js";

export default (() => (path) => {
  const data = parse(readFileSync(path, "utf8"));
  return () => data;
}) satisfies Contender;
