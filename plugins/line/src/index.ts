export { default } from "./line.js";
