export { default } from "./error.js";
