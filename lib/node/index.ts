export { env } from "../sources/env.js";
export { type ArgsSource, args } from "./args/args.js";
