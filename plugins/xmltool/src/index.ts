export { default } from "./xmltool.js";
