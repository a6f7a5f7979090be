export { default } from "./conditionals.js";
