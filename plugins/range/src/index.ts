export { default } from "./range.js";
