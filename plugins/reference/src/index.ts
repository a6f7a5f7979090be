export { default } from "./reference.js";
