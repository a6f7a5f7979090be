export { default } from "./rename.js";
