export { default } from "./quickdump.js";
