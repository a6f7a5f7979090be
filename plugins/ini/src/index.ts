export { default } from "./ini.js";
