export { default } from "./python.js";
