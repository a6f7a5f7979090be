export { default } from "./unit.js";
