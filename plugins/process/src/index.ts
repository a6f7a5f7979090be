export { default } from "./process.js";
