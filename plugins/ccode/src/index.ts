export { default } from "./ccode.js";
