export { useEntry } from "./use-entry.js";
