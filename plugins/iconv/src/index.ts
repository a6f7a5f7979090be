export { default } from "./iconv.js";
