export { default } from "./date.js";
