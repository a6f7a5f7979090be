export { default } from "./constants.js";
