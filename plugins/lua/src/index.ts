export { default } from "./lua.js";
