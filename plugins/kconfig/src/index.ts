export { default } from "./kconfig.js";
