export { default } from "./rgbcolor.js";
