export { default } from "./glob.js";
