export { default } from "./etcd.js";
