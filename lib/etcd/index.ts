export { type EtcdOptions, etcd } from "./etcd.js";
