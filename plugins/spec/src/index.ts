export { default } from "./spec.js";
