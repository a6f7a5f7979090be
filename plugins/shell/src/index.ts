export { default } from "./shell.js";
