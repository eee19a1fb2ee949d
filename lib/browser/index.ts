export { query } from "./query.js";
export { type StorageOptions, storage } from "./storage.js";
