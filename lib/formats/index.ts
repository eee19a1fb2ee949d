export { json, json5 } from "./json/json.js";
export { dotenv } from "./lines/dotenv.js";
export { ini } from "./lines/ini.js";
export { toml } from "./toml/toml.js";
export { yaml } from "./yaml/yaml.js";
