export { default } from "./mini.js";
