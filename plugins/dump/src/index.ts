export { default } from "./dump.js";
