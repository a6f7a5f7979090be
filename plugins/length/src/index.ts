export { default } from "./length.js";
