export { env } from "../sources/env.js";
export { type ArgsOptions, type ArgsSource, args } from "./args/args.js";
export { type CachedOptions, cached } from "./cached.js";
export { directory } from "./directory/directory.js";
export { file } from "./file/file.js";
export type { FileOptions, FromEntry } from "./file/options.js";
export { userConfigPath } from "./user-config-path.js";
