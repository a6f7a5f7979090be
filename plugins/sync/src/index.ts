export { default } from "./sync.js";
