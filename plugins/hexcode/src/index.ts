export { default } from "./hexcode.js";
