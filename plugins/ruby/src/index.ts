export { default } from "./ruby.js";
