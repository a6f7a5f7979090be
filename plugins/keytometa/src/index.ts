export { default } from "./keytometa.js";
